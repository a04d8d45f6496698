// What the tests do with the inspector, in terms that both Playwright and Puppeteer have.
import { pathToFileURL } from "node:url";
import { createComid, createCorim, signCorim } from "../../dist/index.js";
import { workspace } from "../support/command.js";
import { keyPair } from "../support/cose.js";
import { abc } from "../support/samples.js";

export const hostileName = "<img src=x onerror=alert(1)></script>";

/** A folder with the inspector, two signed releases that list the file `abc`, and the signer's key. */
export async function releases(t) {
  const space = workspace(t, { abc: "abc", other: "abd", "junk.txt": "no manifest" });
  space.corimkit("viewer -o inspector.html");
  space.corimkit("key generate -o key.pem");
  space.corimkit("key public -k key.pem -o signer.pem");
  space.write("stranger.jwk", keyPair().jwk);
  for (const svn of [1, 2]) {
    const measurements = Array.from({ length: 12 }, (_, index) => ({
      key: { type: "string", value: `part-${index}` },
      value: index === 0 ? { digests: [`sha256:${abc}`] } : { svn },
    }));
    const triple = { environment: { class: { vendor: hostileName } }, measurements };
    const comid = await createComid({
      "tag-identity": { id: "gizmo" },
      triples: { "reference-values": [triple] },
    });
    const corim = await createCorim({ "corim-id": "gizmo" }, { comids: [comid.bytes] });
    const signed = await signCorim(corim.bytes, {
      key: space.path("key.pem"),
      meta: { signer: { name: "ACME" } },
    });
    space.write(`${svn}.cbor`, signed.bytes);
  }
  return { ...space, url: (name) => pathToFileURL(space.path(name)).href };
}

/** Runs in the page. It drops files or types settings, and says what is shown at once and when the work is done. */
export async function act({ drops = [], settings = {} }) {
  const one = (selector) => document.querySelector(selector);
  const texts = (selector) => [...document.querySelectorAll(selector)].map((part) => part.textContent.trim());
  for (const [slot, name, base64] of drops) {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0))], name));
    one(`[data-slot=${slot}]`).dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
  }
  for (const [name, value] of Object.entries(settings)) {
    one(`#give-${name}`).value = value;
    one(`#give-${name}`).dispatchEvent(new Event("input"));
  }
  const atOnce = [document.title, one("#shown-report").textContent];
  while (one("#outputs").dataset.state === "working") await new Promise((done) => setTimeout(done, 5));
  return {
    atOnce,
    verdict: one("#shown-report header")?.className ?? "none",
    problems: texts("#problems li"),
    loaded: texts(".slot li bdi"),
    files: texts("#files-checked td[data-label=Result]"),
    text: one("#shown-report").textContent,
  };
}
