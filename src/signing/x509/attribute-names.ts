/** OpenSSL's short names, by the last number of the OID. A dash stands for a number that has none. */
const namesByArc: Record<string, string> = {
  "2.5.4": `- - - CN SN serialNumber C L ST street O OU title description searchGuide businessCategory postalAddress
    postalCode postOfficeBox physicalDeliveryOfficeName telephoneNumber telexNumber teletexTerminalIdentifier
    facsimileTelephoneNumber x121Address internationaliSDNNumber registeredAddress destinationIndicator
    preferredDeliveryMethod presentationAddress supportedApplicationContext member owner roleOccupant seeAlso
    userPassword userCertificate cACertificate authorityRevocationList certificateRevocationList
    crossCertificatePair name GN initials generationQualifier x500UniqueIdentifier dnQualifier enhancedSearchGuide
    protocolInformation distinguishedName uniqueMember houseIdentifier supportedAlgorithms deltaRevocationList
    dmdName`,
  "1.2.840.113549.1.9": "- emailAddress unstructuredName - - - - challengePassword unstructuredAddress",
  "0.9.2342.19200300.100.1":
    "- UID textEncodedORAddress mail info favouriteDrink roomNumber photo userClass host",
  "1.3.6.1.4.1.311.60.2.1": "- jurisdictionL jurisdictionST jurisdictionC",
};

const otherNames: Record<string, string> = {
  "2.5.4.65": "pseudonym",
  "2.5.4.72": "role",
  "2.5.4.97": "organizationIdentifier",
  "2.5.4.98": "c3",
  "2.5.4.99": "n3",
  "2.5.4.100": "dnsName",
  "0.9.2342.19200300.100.1.25": "DC",
  "0.9.2342.19200300.100.1.44": "uid",
  "1.2.643.3.131.1.1": "INN",
  "1.2.643.100.1": "OGRN",
  "1.2.643.100.3": "SNILS",
  "1.2.643.100.5": "OGRNIP",
};

/** The short name of an attribute, or its OID if it has none. */
export function attributeName(oid: string): string {
  const dot = oid.lastIndexOf(".");
  const name = otherNames[oid] ?? namesByArc[oid.slice(0, dot)]?.split(/\s+/)[Number(oid.slice(dot + 1))];
  return name === undefined || name === "-" ? oid : name;
}
