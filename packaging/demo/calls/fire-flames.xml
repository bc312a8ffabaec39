<?xml version="1.0" encoding="UTF-8"?>
<alert xmlns="urn:oasis:names:tc:emergency:cap:1.2">
  <identifier>mill-2</identifier>
  <sender>sip:mill-panel@larkmoor.example</sender>
  <sent>@NOW@</sent>
  <status>Actual</status>
  <msgType>Update</msgType>
  <scope>Private</scope>
  <references>sip:mill-panel@larkmoor.example,mill-1,@NOW@</references>
  <incidents>mill-1</incidents>
  <info>
    <category>Fire</category>
    <event>Fire spreading</event>
    <urgency>Immediate</urgency>
    <severity>Extreme</severity>
    <certainty>Observed</certainty>
    <senderName>Old Mill fire panel</senderName>
    <headline>Flames in the flour store and on the stairs</headline>
    <instruction>Flour dust may explode. Enter from the river side.</instruction>
    <contact>+44 1632 960142</contact>
    <parameter><valueName>Detectors in alarm</valueName><value>6</value></parameter>
    <parameter><valueName>Temperature</valueName><value>184 °C</value></parameter>
    <parameter><valueName>Sprinklers</valueName><value>running</value></parameter>
  </info>
  <info>
    <language>fr-FR</language>
    <category>Fire</category>
    <event>Incendie en propagation</event>
    <urgency>Immediate</urgency>
    <severity>Extreme</severity>
    <certainty>Observed</certainty>
    <senderName>Centrale incendie du moulin</senderName>
    <headline>Flammes dans la réserve de farine et l'escalier</headline>
  </info>
</alert>
