<?xml version="1.0" encoding="UTF-8"?>
<presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:gp="urn:ietf:params:xml:ns:pidf:geopriv10"
    xmlns:gml="http://www.opengis.net/gml" xmlns:gs="http://www.opengis.net/pidflo/1.0"
    entity="pres:mill@larkmoor.example">
  <tuple id="mill"><status><gp:geopriv>
    <gp:location-info>
      <gs:Circle srsName="urn:ogc:def:crs:EPSG::4326">
        <gml:pos>56.5032 -15.2046</gml:pos>
        <gs:radius uom="urn:ogc:def:uom:EPSG::9001">45</gs:radius>
      </gs:Circle>
      <civicAddress xmlns="urn:ietf:params:xml:ns:pidf:geopriv10:civicAddr">
        <A3>Larkmoor</A3>
        <RD>Mill</RD>
        <STS>Lane</STS>
        <HNO>4</HNO>
        <NAM>Old Mill</NAM>
      </civicAddress>
    </gp:location-info>
    <gp:usage-rules/>
    <gp:method>Manual</gp:method>
  </gp:geopriv></status></tuple>
</presence>
