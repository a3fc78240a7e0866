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

/** Who a client is, and how it takes part. */
export interface EntryOptions {
  /** A secret of 16 to 128 letters and digits, by which the module knows this player again. With "", none is sent. */
  player?: string | null;
  /** For the module's `@Admit`: any JSON value of at most 4,096 bytes. */
  options?: unknown;
  /** Joins the named room as a watcher. */
  watch?: boolean;
}

export interface WriteOptions {
  /** Asked when a broken link is back, if the server has not received the frame. False drops it. */
  isWanted?: () => boolean;
}

/** Iterating over it ends when the server says QUIT or goes. If a session is lost, its last frame is EXPIRED. */
export class Connection implements AsyncIterableIterator<Frame> {
  /** The signal drops the connection, unless it has become a resumable session. */
  static open<T extends Connection>(this: new () => T, address: string, trace?: Trace, signal?: AbortSignal): Promise<T>;
  /** Whether the link is broken for now. */
  away: boolean;
  onAway?: () => void;
  onBack?: () => void;
  /** Why the server ended a resumable session, such as "kicked" or "shutdown"; or "expired". */
  endReason?: string;
  /** Whether a held seat outlasts the end of this program. */
  keepsSeat: boolean;
  write(text: string, options?: WriteOptions): void;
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
  static find(options: { module: string; address?: string; signal?: AbortSignal }): Promise<number>;
  static join(
    options: LinkOptions &
      EntryOptions & {
        name: string;
        module: string;
        key?: string | number | null;
        room?: string;
        /** The module's MID, which spares the lookup. */
        mid?: number;
        /** Takes this held seat back, or is refused. */
        seat?: number;
        /** Ends a join that has had no answer yet. */
        signal?: AbortSignal;
      },
  ): Promise<Client>;
  /** The room that it got, if it asked for one. */
  room?: string;
  id: number;
  key: string;
  /** The id that it has in the module's state, if the module holds a seat for it. */
  seat?: number;
  /** Its name; a seat that is taken back keeps the one that it had. */
  name: string;
  send(text: string, options?: WriteOptions): void;
}

/** An alien module. It receives _JOIN, _PKT and _LEAVE frames, and with `absences` AWAY and BACK. With `players`, each _JOIN has PLAYER. */
export class Module extends Connection {
  static register(
    options: LinkOptions & { name: string; type: string; secret?: string; absences?: boolean; players?: boolean },
  ): Promise<Module>;
  mid: number;
  /** Sends to an id, to an array of ids, to "!id" (all but one) or to 0 (all). */
  send(to: number | string | readonly (number | string)[], text: string): void;
  kick(id: number | string): void;
}
