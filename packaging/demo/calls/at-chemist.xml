<?xml version="1.0" encoding="UTF-8"?>
<presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:gp="urn:ietf:params:xml:ns:pidf:geopriv10"
    xmlns:gml="http://www.opengis.net/gml" xmlns:gs="http://www.opengis.net/pidflo/1.0"
    entity="pres:chemist@larkmoor.example">
  <tuple id="chemist"><status><gp:geopriv>
    <gp:location-info>
      <gs:Circle srsName="urn:ogc:def:crs:EPSG::4326">
        <gml:pos>56.4991 -15.1968</gml:pos>
        <gs:radius uom="urn:ogc:def:uom:EPSG::9001">15</gs:radius>
      </gs:Circle>
      <civicAddress xmlns="urn:ietf:params:xml:ns:pidf:geopriv10:civicAddr">
        <A3>Larkmoor</A3>
        <RD>Quay</RD>
        <STS>Street</STS>
        <HNO>17</HNO>
      </civicAddress>
    </gp:location-info>
    <gp:usage-rules/>
    <gp:method>Manual</gp:method>
  </gp:geopriv></status></tuple>
</presence>
