import { randomUUID } from "node:crypto";

/** As the provisioning API spells it. */
export type SessionState =
  | { readonly status: "processing" | "success" }
  | { readonly status: "failed"; readonly "failure-reason": string };

interface OpenSession {
  readonly id: string;
  readonly opened: number;
  readonly expiry: number;
  verdict?: SessionState;
}

const MOST_SESSIONS = 1000;
// In milliseconds.
const LIFETIME = 5 * 60 * 1000;
/** A verdict is held back, so that a client has to poll as it would for a slow server. */
const PROCESSING_TIME = 400;

/** The sessions of the asynchronous mode. `now` is in milliseconds since 1970. */
export class Sessions {
  private readonly byId = new Map<string, OpenSession>();

  /**
   * Returns undefined if too many sessions are open. A session is never dropped before it expires, as its verdict may
   * still be unread.
   */
  open(now: number): OpenSession | undefined {
    for (const { id, expiry } of this.byId.values()) if (expiry <= now) this.byId.delete(id);
    if (this.byId.size >= MOST_SESSIONS) return undefined;
    const session = { id: randomUUID(), opened: now, expiry: now + LIFETIME };
    this.byId.set(session.id, session);
    return session;
  }

  find(id: string, now: number): OpenSession | undefined {
    const session = this.byId.get(id);
    return session && now < session.expiry ? session : undefined;
  }

  delete(id: string): void {
    this.byId.delete(id);
  }
}

export function stateOf({ opened, verdict }: OpenSession, now: number): SessionState {
  return verdict && now >= opened + PROCESSING_TIME ? verdict : { status: "processing" };
}
