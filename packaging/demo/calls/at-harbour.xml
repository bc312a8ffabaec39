<?xml version="1.0" encoding="UTF-8"?>
<presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:gp="urn:ietf:params:xml:ns:pidf:geopriv10"
    xmlns:gml="http://www.opengis.net/gml" xmlns:gs="http://www.opengis.net/pidflo/1.0"
    entity="pres:harbour@larkmoor.example">
  <tuple id="harbour"><status><gp:geopriv>
    <gp:location-info>
      <gml:Polygon srsName="urn:ogc:def:crs:EPSG::4326"><gml:exterior><gml:LinearRing>
        <gml:posList>56.4974 -15.1952 56.4974 -15.1936 56.4981 -15.1936 56.4981 -15.1952
          56.4974 -15.1952</gml:posList>
      </gml:LinearRing></gml:exterior></gml:Polygon>
    </gp:location-info>
    <gp:usage-rules/>
    <gp:method>Manual</gp:method>
  </gp:geopriv></status></tuple>
</presence>
