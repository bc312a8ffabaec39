<?xml version="1.0" encoding="UTF-8"?>
<alert xmlns="urn:oasis:names:tc:emergency:cap:1.2">
  <identifier>pendant-1</identifier>
  <sender>sip:pendant-212@larkmoor.example</sender>
  <sent>@NOW@</sent>
  <status>Actual</status>
  <msgType>Alert</msgType>
  <scope>Private</scope>
  <incidents>pendant-1</incidents>
  <info>
    <category>Health</category>
    <event>Fall detected</event>
    <urgency>Immediate</urgency>
    <severity>Severe</severity>
    <certainty>Likely</certainty>
    <senderName>Care pendant 212</senderName>
    <headline>No movement since the fall</headline>
    <instruction>The key safe is left of the door.</instruction>
    <contact>+44 1632 960177</contact>
    <parameter><valueName>Pulse</valueName><value>112</value></parameter>
    <parameter><valueName>Still for</valueName><value>90 s</value></parameter>
  </info>
</alert>
