// What a module's logic.js exports. Each function gets fresh state, no clock and no network, and
// all that it takes and returns is JSON.

/** The only randomness there is. */
interface Random {
  /** A whole number from 0 up to, but not including, `bound`. */
  below(bound: number): number;
  /** Up to `count` different items, in random order. */
  sample<T>(items: Iterable<T>, count: number): T[];
  /** The items in random order, as a new array. */
  shuffle<T>(items: Iterable<T>): T[];
  /** 18 random hexadecimal digits. */
  token(): string;
}

/** The manifest's options, as the site has set them. */
type Options = Record<string, any>;

/** What the user sees at one step. */
interface View {
  /** What to do now, in a sentence or two. */
  prompt: string;
  /** For `cyoa.onView` in page.js. */
  data?: any;
  /** The files in assets/ that page.js needs for this view. */
  assets?: string[];
  /** A plain form instead of the page. Its input is an object of the fields' texts, and `action`. */
  form?: {
    /** Text to be learned, shown large. */
    display?: { text: string; marked?: boolean }[];
    /** A `draft` is masked like a `password`, but not offered to password managers. */
    fields?: { name: string; label: string; kind: "password" | "draft" | "text"; hint?: string }[];
    /** Buttons beside Continue. */
    buttons?: { action: string; label: string }[];
  };
}

interface Step {
  /** What your last step returned as `state`, or null. It never reaches the browser. */
  state: any;
  /** What the browser sent, which can be any JSON at all. Undefined asks for the first view. */
  input?: any;
  random: Random;
}

/** Show a view. With `undoable`, the Undo button comes back to the view before it. */
type Show = { view: View; state?: any; undoable?: boolean };
/** Keep the view, and tell the user what to mend. Never say whether an entry is right. */
type Refuse = { refuse: string };

/** One step of making a secret. The last returns the entry, and the cue to keep for sign-in. */
type Create = (step: Step & { options: Options }) => Show | Refuse | { entry: string; cue?: any };

/** One step of entering a secret. The last returns the entry, spelled exactly as `create` did. */
type Enter = (step: Step & { cue: any }) => Show | Refuse | { entry: string };

/** A cue for an unknown name, which must look like one that `create` made. */
type Decoy = (call: { options: Options; random: Random }) => any;

/**
 * A simulated person, for the automatic checks: the input that they give to a view.
 *
 * `turn` counts their inputs in this run. `memory` starts as null and lasts from creation to
 * entry; return a new one to change it. Null memory at entry means a stranger, who must make a
 * well-formed guess at random.
 */
type Play = (call: { creating: boolean; view: View; turn: number; memory: any; random: Random }) => {
  input: any;
  memory?: any;
};
