<?xml version="1.0" encoding="UTF-8"?>
<alert xmlns="urn:oasis:names:tc:emergency:cap:1.2">
  <identifier>chemist-2</identifier>
  <sender>sip:chemist-alarm@larkmoor.example</sender>
  <sent>@NOW@</sent>
  <status>Actual</status>
  <msgType>Cancel</msgType>
  <scope>Private</scope>
  <note>Disarmed with the manager's code.</note>
  <references>sip:chemist-alarm@larkmoor.example,chemist-1,@NOW@</references>
  <incidents>chemist-1</incidents>
</alert>
