<?xml version="1.0" encoding="UTF-8"?>
<presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:gp="urn:ietf:params:xml:ns:pidf:geopriv10"
    xmlns:gml="http://www.opengis.net/gml" xmlns:gs="http://www.opengis.net/pidflo/1.0"
    entity="pres:causeway@larkmoor.example">
  <tuple id="causeway"><status><gp:geopriv>
    <gp:location-info>
      <gs:Ellipse srsName="urn:ogc:def:crs:EPSG::4326">
        <gml:pos>56.5052 -15.1872</gml:pos>
        <gs:semiMajorAxis uom="urn:ogc:def:uom:EPSG::9001">90</gs:semiMajorAxis>
        <gs:semiMinorAxis uom="urn:ogc:def:uom:EPSG::9001">30</gs:semiMinorAxis>
        <gs:orientation uom="urn:ogc:def:uom:EPSG::9102">60</gs:orientation>
      </gs:Ellipse>
    </gp:location-info>
    <gp:usage-rules/>
    <gp:method>GPS</gp:method>
  </gp:geopriv></status></tuple>
</presence>
