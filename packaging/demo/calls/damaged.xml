<?xml version="1.0" encoding="UTF-8"?>
<alert xmlns="urn:oasis:names:tc:emergency:cap:1.2">
  <identifier>pump-1</identifier>
  <sender>sip:harbour-pump@larkmoor.example</sender>
  <sent>@NOW@</sent>
  <status>Actual</status>
  <msgType>Alert</msgType>
  <scope>Private</scope>
  <incidents>pump-1</incidents>
  <info>
    <category>Infra</category>
    <event>Water rising in pump house</event>
    <urgency>Expected</urgency>
    <severity>Mod
