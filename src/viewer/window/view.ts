// What stands beside the inputs: the report, progress, or why there is neither.
import { pageScripts } from "../../review/report/page.js";
import type { Progress } from "../messages.js";
import { element, the } from "./elements.js";
import { trusted } from "./trusted.js";

type State = "empty" | "working" | "refused" | "shown";

const plainTitle = document.title;
let ofReport: AbortController | undefined;

/** Every change of state takes the report away first, with its verdict in the tab's title. */
export function enter(state: State, status = ""): void {
  ofReport?.abort();
  the("#shown-report").replaceChildren();
  document.title = plainTitle;
  the<HTMLButtonElement>("#save-report").disabled = true;
  the("#outputs").dataset.state = state;
  showProgress({ step: status });
}

export function showProgress({ step, share }: Omit<Progress, "kind">): void {
  const [status, bar] = [the("#activity p"), the("#activity progress")];
  if (status.textContent !== step) status.textContent = step;
  if (share === undefined) bar.removeAttribute("value");
  else bar.setAttribute("value", String(share));
}

/** The report's body joins this document, so that it scrolls, prints and is searched as it is on its own. */
export function showReport(html: string, fileName: string): void {
  const parsed = (source: string): DocumentFragment =>
    Object.assign(document.createElement("template"), { innerHTML: trusted.createHTML(source) }).content;
  const title = parsed(/<title>.*?<\/title>/s.exec(html)?.[0] ?? "").textContent ?? "";
  enter("shown", title);
  document.title = title;
  const body = html.slice(
    html.indexOf("<body>", html.indexOf("</head>")) + "<body>".length,
    html.lastIndexOf("</body>"),
  );
  the("#shown-report").append(parsed(body));
  ofReport = new AbortController();
  const { signal } = ofReport;
  for (const script of pageScripts) script(signal);
  const button = the<HTMLButtonElement>("#save-report");
  button.disabled = false;
  button.addEventListener("click", () => save(html, fileName, signal), { signal });
}

function save(html: string, download: string, signal: AbortSignal): void {
  const href = URL.createObjectURL(new Blob([html], { type: "text/html" }));
  Object.assign(document.createElement("a"), { href, download }).click();
  signal.addEventListener("abort", () => URL.revokeObjectURL(href));
}

const MOST_MESSAGES = 20;

export function addProblem(heading: string, messages: readonly string[]): void {
  const items = messages.slice(0, MOST_MESSAGES).map((message) => element("li", element("code", message)));
  if (messages.length > MOST_MESSAGES)
    items.push(element("li", `and ${messages.length - MOST_MESSAGES} more`));
  the("#problems").append(element("p", heading), element("ul", ...items));
}

export function clearProblems(): void {
  the("#problems").replaceChildren();
}
