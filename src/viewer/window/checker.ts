import { type Answer, type Progress, type Question, refusalForFault } from "../messages.js";
import { trusted } from "./trusted.js";

/** Puts questions to a worker. Only the latest question is ever answered. */
export class Checker {
  private readonly address: string;
  private worker: Worker | undefined;
  private isBusy = false;

  constructor(source: string) {
    this.address = URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
    // It loads while the user looks for a file.
    this.started();
  }

  ask(question: Question, listener: (message: Progress | Answer) => void): void {
    this.cancel();
    const worker = this.started();
    this.isBusy = true;
    worker.onmessage = ({ data }: MessageEvent<Progress | Answer>) => {
      this.isBusy = data.kind === "progress";
      listener(data);
    };
    worker.onerror = ({ message }) => {
      this.stop();
      listener(refusalForFault(message ?? "the page's worker did not start"));
    };
    worker.postMessage(question);
  }

  cancel(): void {
    if (this.isBusy) this.stop();
  }

  private started(): Worker {
    if (this.worker) return this.worker;
    this.worker = new Worker(trusted.createScriptURL(this.address));
    this.worker.onerror = () => this.stop();
    return this.worker;
  }

  private stop(): void {
    // A message that is already on its way must not be taken for the answer to the next question.
    if (this.worker) Object.assign(this.worker, { onmessage: null, onerror: null }).terminate();
    [this.worker, this.isBusy] = [undefined, false];
  }
}
