<?xml version="1.0" encoding="UTF-8"?>
<AutomatedCrashNotification xmlns="http://www.veds.org/acn/1.0">
  <Crash>
    <CrashVehicle>
      <Airbag>
        <AirbagCategoryCode>FRONT</AirbagCategoryCode>
        <AirbagDeployedIndicator>true</AirbagDeployedIndicator>
      </Airbag>
      <VehicleSeat>
        <VehicleSeatOccupiedIndicator>true</VehicleSeatOccupiedIndicator>
        <VehicleSeatbeltFastenedIndicator>false</VehicleSeatbeltFastenedIndicator>
      </VehicleSeat>
    </CrashVehicle>
    <FuelLeakingIndicator>true</FuelLeakingIndicator>
    <SevereInjuryIndicator>true</SevereInjuryIndicator>
  </Crash>
</AutomatedCrashNotification>
