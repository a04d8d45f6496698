import { sameBytes } from "../../../../core/bytes.js";
import { quote } from "../../../../core/printable.js";
import type { Comid } from "../../../comid/comid.js";
import type { Register } from "../../../comid/integrity-registers.js";
import type { Measurement } from "../../../comid/measurement.js";
import type { ValueTriple } from "../../../comid/triples.js";
import { ofType } from "../../../common/of-type.js";
import { triplesOf } from "../../profile.js";
import type { Site } from "../../site.js";
import { CCA_RIM, CCA_RPV, realmRegisters } from "../cca-realm.js";
import type { Year } from "../platform.js";
import { digestsFor, keepOnly } from "./platform.js";

/**
 * Rewrites a realm's CoMID for one year's profile. In 2021, a realm is one measurement with several registers. In 2025
 * it is one triple, with a measurement for each register.
 */
export function migrateRealm(comid: Comid, to: Year, tag: Site): void {
  for (const kind of Object.keys(comid.triples).filter((name) => name !== "reference-values")) {
    tag.at("triples", kind).warning("only reference values are moved; check that these still name the realm");
  }
  const triples = triplesOf(comid, "reference-values", tag);
  if (triples.length === 0) return;
  comid.triples["reference-values"] = triples.flatMap(([triple, site]) =>
    (to === 2025 ? realmTo2025 : realmTo2021)(triple, site),
  );
}

function rimAmong(registers: readonly Register[] = []): Uint8Array | undefined {
  return registers.find(({ id }) => id === "rim")?.digests[0]?.value;
}

function realmTo2025(triple: ValueTriple, site: Site): ValueTriple[] {
  const { environment, measurements } = triple;
  const rims = measurements.map(({ value }) => rimAmong(value["integrity-registers"]));
  if (rims.includes(undefined)) return [triple];
  const { instance, ...rest } = environment;
  const named = ofType(instance, "bytes");
  if (environment.class?.id)
    site.at("environment", "class", "id").loss("the owner's id, since the RIM takes its place");
  if (instance && !rims.some((rim) => named && sameBytes(named, rim as Uint8Array))) {
    site.at("environment", "instance").loss("an instance id other than the RIM");
  }
  return measurements.map((measurement, index) => ({
    environment: {
      ...rest,
      class: { ...environment.class, id: { type: "bytes", value: rims[index] as Uint8Array } },
    },
    measurements: splitRegisters(measurement, site.at("measurements", index)),
  }));
}

function splitRegisters(measurement: Measurement, site: Site): Measurement[] {
  keepOnly(["integrity-registers", "raw-value"], measurement, site);
  if (measurement.key) site.at("key").loss("the key of this measurement");
  if (measurement.extensions) site.loss('"extensions" in this measurement');
  const { "integrity-registers": registers = [], "raw-value": rpv } = measurement.value;
  for (const { id } of registers.filter(({ id }) => !realmRegisters.includes(id as string))) {
    site.at("value", "integrity-registers", String(id)).loss(`the register ${quote(String(id))}`);
  }
  const keyed = (key: string, value: Measurement["value"]): Measurement => ({
    key: { type: "string", value: key },
    value,
  });
  return [
    ...realmRegisters.flatMap((name) =>
      registers
        .filter(({ id }) => id === name)
        .map(({ digests }) => keyed(`cca.${name}`, { digests: digestsFor(2025, digests) })),
    ),
    ...(rpv ? [keyed(CCA_RPV, { "raw-value": rpv })] : []),
  ];
}

function realmTo2021(triple: ValueTriple, site: Site): ValueTriple[] {
  const { environment, measurements } = triple;
  if (!measurements.some(({ key }) => ofType(key, "string") === CCA_RIM)) return [triple];
  const value = joinRegisters(measurements, site.at("measurements"));
  const { id, ...owner } = environment.class ?? {};
  const rim = ofType(id, "bytes") ?? rimAmong(value["integrity-registers"]) ?? new Uint8Array();
  if (id && !ofType(id, "bytes")) site.at("environment", "class", "id").loss("a class id other than the RIM");
  if (environment.instance)
    site.at("environment", "instance").loss("an instance id, since the RIM takes its place");
  const kept = Object.keys(owner).length > 0 ? owner : undefined;
  return [
    {
      environment: { ...environment, class: kept, instance: { type: "bytes", value: rim } },
      measurements: [{ value }],
    },
  ];
}

function joinRegisters(measurements: readonly Measurement[], list: Site): Measurement["value"] {
  const registers: Register[] = [];
  const joined: Measurement["value"] = { "integrity-registers": registers };
  for (const [index, measurement] of measurements.entries()) {
    const site = list.at(index);
    const key = ofType(measurement.key, "string");
    const id = realmRegisters.find((name) => key === `cca.${name}`);
    const { digests, "raw-value": rpv } = measurement.value;
    if (id && digests && !registers.some((register) => register.id === id)) {
      keepOnly(["digests"], measurement, site);
      registers.push({ id, digests: digestsFor(2021, digests) });
    } else if (key === CCA_RPV && rpv && !joined["raw-value"]) {
      keepOnly(["raw-value"], measurement, site);
      joined["raw-value"] = rpv;
    } else site.loss("this measurement");
    if (measurement.extensions) site.loss('"extensions" in this measurement');
  }
  return joined;
}
