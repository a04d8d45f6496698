import { join } from "node:path";
import { DOMParser } from "@xmldom/xmldom";
import { vectors } from "./needs.js";
import { text } from "./samples.js";

export const SWID = "http://standards.iso.org/iso/19770/-2/2015/schema.xsd";
export const SHA256 = "http://www.w3.org/2001/04/xmlenc#sha256";
export const importedSchemas = "/usr/share/xml/xmltooling";

export const swidText = (content = "", attributes = "", name = "n") =>
  `<SoftwareIdentity xmlns="${SWID}" name="${name}" tagId="t" version="1" ${attributes}>
  <Entity name="e" role="tagCreator"/>
  ${content}
</SoftwareIdentity>\n`;
export const swid = (...parts) => text(swidText(...parts), "t.swidtag");

/** For each of these files in a workspace, whether xmllint finds that it passes ISO's schema. */
export function passSchema(space, files) {
  const entry = (id, file) => `<system systemId="http://www.w3.org/${id}" uri="${importedSchemas}/${file}"/>`;
  const catalog = space.write(
    "catalog.xml",
    `<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">${entry("2001/xml.xsd", "xml.xsd")}
    ${entry("TR/xmldsig-core/xmldsig-core-schema.xsd", "xmldsig-core-schema.xsd")}</catalog>`,
  );
  const schema = join(vectors, "swid/swid-schema-fixed-20160908.xsd");
  const { stderr } = space.run(["xmllint", "--nonet", "--noout", "--schema", schema, ...files], {
    env: { XML_CATALOG_FILES: catalog },
  });
  return files.map((file) => stderr.split("\n").includes(`${file} validates`));
}

/** Every attribute of every tag, with the elements above it, by a parser that does not read tags in the product. */
export function factsOf(xml) {
  const source = String(xml).replace(/^\ufeff|<\?xml .*?\?>/g, "");
  const all = new DOMParser().parseFromString(`<all>${source}</all>`, "text/xml");
  const facts = (element, above) => {
    const here = `${above}/${element.localName}[${element.getAttribute("name") ?? ""}]`;
    const own = [...element.attributes]
      .filter(({ name }) => !/^xmlns/.test(name))
      .map(({ namespaceURI, localName, value }) => `${here}@{${namespaceURI ?? ""}}${localName}=${value}`);
    const children = [...element.childNodes].filter(
      (node) => node.nodeType === 1 && node.localName !== "Signature",
    );
    return [here, ...own, ...children.flatMap((child) => facts(child, here))];
  };
  return [...all.getElementsByTagNameNS("*", "SoftwareIdentity")].flatMap((tag) => facts(tag, "")).sort();
}
