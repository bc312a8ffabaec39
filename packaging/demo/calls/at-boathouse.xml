<?xml version="1.0" encoding="UTF-8"?>
<presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:gp="urn:ietf:params:xml:ns:pidf:geopriv10"
    xmlns:gml="http://www.opengis.net/gml" xmlns:gs="http://www.opengis.net/pidflo/1.0"
    entity="pres:boathouse@larkmoor.example">
  <tuple id="boathouse"><status><gp:geopriv>
    <gp:location-info>
      <gs:Circle srsName="urn:ogc:def:crs:EPSG::4326">
        <gml:pos>56.4968 -15.2082</gml:pos>
        <gs:radius uom="urn:ogc:def:uom:EPSG::9001">10</gs:radius>
      </gs:Circle>
    </gp:location-info>
    <gp:usage-rules/>
    <gp:method>Manual</gp:method>
  </gp:geopriv></status></tuple>
</presence>
