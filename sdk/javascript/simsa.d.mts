export type Trace = (direction: "in" | "out", text: string) => void;

/** The server would not accept the connection. */
export class Refused extends Error {
  constructor(message: string, frame?: Frame);
  /** The server's ERROR, if it sent one. */
  frame?: Frame;
}

/** Makes any text safe to send: a payload must not hold the server's own tags. */
export function escape(text: unknown): string;

/** What stands between the first `<tag>` and `</tag>` in the text. */
export function field(text: string, tag: string): string | undefined;

/** Turns pieces of text into frames, up to the server's QUIT. */
export function framesOf(pieces: Iterable<string> | AsyncIterable<string>): AsyncGenerator<Frame, void>;

/** One frame from the server, such as CONACK, _MSG or ERROR. */
export class Frame {
  constructor(tag: string, text: string);
  tag: string;
  text: string;
  /** The value of a child, or with "_MSG" the payload. */
  get(tag: string): string | undefined;
}

export interface LinkOptions {
  /** "host:port" in Node, or "ws://host:12380/simsa". */
  address?: string;
  /** Whether a broken link is mended. True unless given. */
  resume?: boolean;
  trace?: Trace;
  onAway?: () => void;
  onBack?: () => void;
}

/** Iterating over it ends when the server says QUIT or goes. If a session is lost, its last frame is EXPIRED. */
export class Connection implements AsyncIterableIterator<Frame> {
  static open<T extends Connection>(this: new () => T, address: string, trace?: Trace): Promise<T>;
  /** Whether the link is broken for now. */
  away: boolean;
  onAway?: () => void;
  onBack?: () => void;
  /** Why the server ended a resumable session, such as "kicked" or "shutdown"; or "expired". */
  endReason?: string;
  write(text: string): void;
  next(): Promise<IteratorResult<Frame, undefined>>;
  [Symbol.asyncIterator](): this;
  connect(children: string): Promise<Frame>;
  quit(): void;
  /** Says that nothing more will be sent. The answers still arrive, and then the server closes. */
  finish(): void;
}

/** A module's client. Its messages arrive as _MSG frames. */
export class Client extends Connection {
  /** The MID of the module with this name. */
  static find(options: { module: string; address?: string }): Promise<number>;
  static join(
    options: LinkOptions & { name: string; module: string; key?: string | number | null; room?: string },
  ): Promise<Client>;
  /** The room that it got, if it asked for one. */
  room?: string;
  id: number;
  key: string;
  send(text: string): void;
}

/** An alien module. It receives _JOIN, _PKT and _LEAVE frames, and with `absences` AWAY and BACK. */
export class Module extends Connection {
  static register(
    options: LinkOptions & { name: string; type: string; secret?: string; absences?: boolean },
  ): Promise<Module>;
  mid: number;
  /** Sends to an id, to an array of ids, to "!id" (all but one) or to 0 (all). */
  send(to: number | string | readonly (number | string)[], text: string): void;
  kick(id: number | string): void;
}
