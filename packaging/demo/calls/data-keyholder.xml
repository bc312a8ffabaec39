<?xml version="1.0" encoding="UTF-8"?>
<EmergencyCallData.SubscriberInfo xmlns="urn:ietf:params:xml:ns:EmergencyCallData:SubscriberInfo"
    privacyRequested="false">
  <DataProviderReference>mill@larkmoor.example</DataProviderReference>
  <SubscriberData>
    <vcard xmlns="urn:ietf:params:xml:ns:vcard-4.0">
      <fn><text>Night keyholder</text></fn>
      <org><text>Old Mill</text></org>
      <tel><parameters><type><text>cell</text></type></parameters><uri>tel:+447700900123</uri></tel>
    </vcard>
  </SubscriberData>
</EmergencyCallData.SubscriberInfo>
