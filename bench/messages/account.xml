<?xml version="1.0" encoding="UTF-8"?>
<accountUpdate request="7f3a91c2" sent="2024-05-02T14:07:55Z" channel="web">
  <credentials>
    <login>m.okafor</login>
    <password>not-a-real-one</password>
  </credentials>
  <profile locale="en-GB" timeZone="Europe/London">
    <givenName>Miriam</givenName>
    <familyName>Okafor</familyName>
    <email verified="true">miriam@example.org</email>
    <phone kind="mobile">+44 7700 900412</phone>
    <address use="billing">
      <street>14 Tanner's Row</street>
      <town>Leeds</town>
      <postcode>LS1 4AB</postcode>
      <country code="GB"/>
    </address>
    <address use="delivery">
      <street>Unit 3, Canal Wharf</street>
      <town>Leeds</town>
      <postcode>LS11 5PS</postcode>
      <country code="GB"/>
    </address>
  </profile>
  <!-- Roles that are not listed are withdrawn. -->
  <roles>
    <role name="buyer" since="2021-11-08"/>
    <role name="approver" since="2023-02-14" limit="2500.00"/>
  </roles>
  <preferences>
    <newsletter frequency="monthly">true</newsletter>
    <invoiceFormat>pdf</invoiceFormat>
    <secondFactor method="app" enrolled="2024-01-19"/>
  </preferences>
  <reason>Moved office &amp; changed the number for deliveries.</reason>
</accountUpdate>
