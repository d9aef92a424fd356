<?xml version="1.0" encoding="UTF-8"?>
<soap:Envelope xmlns:soap="http://www.w3.org/2003/05/soap-envelope" xmlns:wsa="http://www.w3.org/2005/08/addressing">
  <soap:Header>
    <wsa:MessageID>urn:uuid:6b29fc40-ca47-1067-b31d-00dd010662da</wsa:MessageID>
    <wsa:Action soap:mustUnderstand="true">urn:example:orders/Place</wsa:Action>
  </soap:Header>
  <soap:Body>
    <order xmlns="urn:example:orders" id="A-20417" placed="2024-03-18T09:41:07Z">
      <customer account="88213">Café Nord &amp; Süd</customer>
      <line sku="TEA-0250" quantity="12">
        <title>Green tea, 250 g</title>
        <price currency="EUR">6.40</price>
      </line>
      <line sku="CUP-0018" quantity="48">
        <title>Stoneware cup</title>
        <price currency="EUR">3.15</price>
      </line>
      <line sku="POT-0007" quantity="6">
        <title>Cast iron teapot</title>
        <price currency="EUR">24.90</price>
      </line>
      <delivery method="parcel" earliest="2024-03-21"/>
      <note>Leave at the side door if the shop is closed.</note>
    </order>
  </soap:Body>
</soap:Envelope>
