// The inspector's worker: it has the host of `corimkit/web`, and answers one question at a time.
import { CorimkitError } from "../../core/findings.js";
import { useHost } from "../../core/host.js";
import { webHost } from "../../web/host.js";
import { type Answer, type Progress, type Question, refusalForFault } from "../messages.js";
import { reportOn } from "./review.js";

useHost(webHost);

async function answer(question: Question): Promise<Answer> {
  try {
    const tell = (step: string, share?: number): void =>
      postMessage({ kind: "progress", step, share } satisfies Progress);
    return { kind: "report", html: await reportOn(question, tell) };
  } catch (error) {
    if (!(error instanceof CorimkitError)) return refusalForFault(error);
    return { kind: "refusal", errors: error.findings.filter(({ severity }) => severity === "error") };
  }
}

addEventListener("message", async ({ data }: MessageEvent<Question>) => postMessage(await answer(data)));
