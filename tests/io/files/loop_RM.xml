<?xml version="1.0" encoding="UTF-8"?>
<ModelInformation>
  <Resources>
    <Resource name="port" limit="1" latency="3" blockingTime="2"/>
    <Resource name="adder" limit="-1" latency="1" blockingTime="1"/>
  </Resources>
</ModelInformation>
