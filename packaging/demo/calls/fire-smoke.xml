<?xml version="1.0" encoding="UTF-8"?>
<alert xmlns="urn:oasis:names:tc:emergency:cap:1.2">
  <identifier>mill-1</identifier>
  <sender>sip:mill-panel@larkmoor.example</sender>
  <sent>@NOW@</sent>
  <status>Actual</status>
  <msgType>Alert</msgType>
  <scope>Private</scope>
  <incidents>mill-1</incidents>
  <info>
    <category>Fire</category>
    <event>Smoke detected</event>
    <urgency>Expected</urgency>
    <severity>Moderate</severity>
    <certainty>Likely</certainty>
    <senderName>Old Mill fire panel</senderName>
    <headline>One detector in the flour store</headline>
    <parameter><valueName>Detectors in alarm</valueName><value>1</value></parameter>
    <parameter><valueName>Temperature</valueName><value>31 °C</value></parameter>
    <parameter><valueName>Sprinklers</valueName><value>off</value></parameter>
  </info>
</alert>
