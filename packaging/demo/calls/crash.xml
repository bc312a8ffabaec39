<?xml version="1.0" encoding="UTF-8"?>
<alert xmlns="urn:oasis:names:tc:emergency:cap:1.2">
  <identifier>car-1</identifier>
  <sender>sip:car-5531@larkmoor.example</sender>
  <sent>@NOW@</sent>
  <status>Actual</status>
  <msgType>Alert</msgType>
  <scope>Private</scope>
  <incidents>car-1</incidents>
  <info>
    <category>Transport</category>
    <event>Car crash</event>
    <urgency>Immediate</urgency>
    <severity>Severe</severity>
    <certainty>Observed</certainty>
    <senderName>Vehicle 5531</senderName>
    <headline>Frontal impact, airbags deployed</headline>
  </info>
</alert>
