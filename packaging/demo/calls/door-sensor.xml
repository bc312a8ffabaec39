<?xml version="1.0" encoding="UTF-8"?>
<alert xmlns="urn:oasis:names:tc:emergency:cap:1.2">
  <identifier>door-@SERIAL@</identifier>
  <sender>sip:boathouse-door@larkmoor.example</sender>
  <sent>@NOW@</sent>
  <status>Actual</status>
  <msgType>Alert</msgType>
  <scope>Private</scope>
  <incidents>door-@SERIAL@</incidents>
  <info>
    <category>Security</category>
    <event>Door open</event>
    <urgency>Future</urgency>
    <severity>Minor</severity>
    <certainty>Possible</certainty>
    <senderName>Boathouse door contact</senderName>
  </info>
</alert>
