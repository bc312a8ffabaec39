<?xml version="1.0" encoding="UTF-8"?>
<alert xmlns="urn:oasis:names:tc:emergency:cap:1.2">
  <identifier>chemist-1</identifier>
  <sender>sip:chemist-alarm@larkmoor.example</sender>
  <sent>@NOW@</sent>
  <status>Actual</status>
  <msgType>Alert</msgType>
  <scope>Private</scope>
  <incidents>chemist-1</incidents>
  <info>
    <category>Security</category>
    <event>Burglary</event>
    <urgency>Expected</urgency>
    <severity>Moderate</severity>
    <certainty>Likely</certainty>
    <senderName>Quay Chemist</senderName>
    <headline>Back door opened while armed</headline>
    <parameter><valueName>Zone</valueName><value>3, dispensary</value></parameter>
  </info>
</alert>
