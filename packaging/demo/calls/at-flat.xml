<?xml version="1.0" encoding="UTF-8"?>
<presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:gp="urn:ietf:params:xml:ns:pidf:geopriv10"
    xmlns:gml="http://www.opengis.net/gml" xmlns:gs="http://www.opengis.net/pidflo/1.0"
    entity="pres:flat@larkmoor.example">
  <tuple id="flat"><status><gp:geopriv>
    <gp:location-info>
      <civicAddress xmlns="urn:ietf:params:xml:ns:pidf:geopriv10:civicAddr">
        <A3>Larkmoor</A3>
        <RD>Chapel</RD>
        <STS>Row</STS>
        <HNO>9</HNO>
        <FLR>2</FLR>
        <UNIT>5</UNIT>
      </civicAddress>
    </gp:location-info>
    <gp:usage-rules/>
    <gp:method>Manual</gp:method>
  </gp:geopriv></status></tuple>
</presence>
