import type { EntryOptions, LinkOptions } from "./simsa.mjs";

/** The module answered a request with an error. */
export class RequestError extends Error {}

/** A request's session ended before its answer. The module may have carried it out, and it is not sent again. */
export class UnknownFateError extends Error {}

/**
 * Applies a JSON Patch (RFC 6902) in place, and returns the document. That is another object only if the patch replaces
 * the whole with something of another kind. A patch that is not valid, or does not fit, throws and changes nothing.
 */
export function applyPatch(
  state: unknown,
  patch: readonly { op: string; path: string; from?: string; value?: unknown }[],
): any;

/** One connection to a typed module, in one of its rooms if it has any. */
export class Room<State = any> {
  static join<State = any>(
    options: LinkOptions &
      EntryOptions & {
        name: string;
        module: string;
        room?: string;
        key?: string | number | null;
        /** How long a held seat or a watcher tries to join again, in milliseconds. Ten minutes unless given. */
        rejoinTime?: number;
      },
  ): Promise<Room<State>>;
  static list(options: { module: string; address?: string }): Promise<{ name: string; clients: number; size: number }[]>;
  /** This client's id; with a held seat, the seat's. */
  readonly id: number;
  /** This client as it reads in the state; null for a watcher. */
  readonly me: { id: number; name: string } | null;
  /** The secret in use. A program that has given or read it keeps its seat when it ends. */
  readonly player: string;
  /** Whether the link is down for now. `onAway` and `onBack` are called when this changes. */
  readonly away: boolean;
  /** The room's name; empty if the module has no rooms. */
  readonly name: string;
  /** The module's shared fields, once they have arrived. */
  readonly state?: State;
  /** True from a patch that did not fit until the whole state comes again. */
  readonly stale: boolean;
  /** Resolves to the reason when the connection has ended for good. */
  readonly closed: Promise<string>;
  send(type: string, data?: unknown): void;
  /** Sends a payload as it is, for a module that is not typed. */
  sendText(payload: string): void;
  /** The timeout is in milliseconds, and 10,000 unless given. */
  request<Reply = any>(type: string, data?: unknown, options?: { timeout?: number }): Promise<Reply>;
  /**
   * "error" hears failures without a request, which go to the console if nobody listens. "text" hears payloads that are
   * not typed, and "*" everything, with its type.
   */
  on(type: string, handler: (data: any, type?: string) => void): () => void;
  watch(watcher: (state: State) => void): () => void;
  leave(): Promise<string>;
}
