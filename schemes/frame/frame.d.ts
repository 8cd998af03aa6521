/** What a scheme's page can use. It runs in a sandboxed frame with no network, cookies or storage. */
interface Cyoa {
  /** Calls `draw` with the `data` of each view: at first, and again after every input. */
  onView(draw: (data: any) => void): void;
  /** Sends one input, any JSON value, to the scheme's logic. Ignored until the last is answered. */
  send(input: unknown): void;
  /** A URL for a file that the current view lists in `assets`. */
  asset(path: string): string;
  /** Says what the Undo button does to work that is not sent yet. Null hands it back to the logic. */
  setUndo(undo: (() => void) | null): void;

  /** Makes an element. Strings among the children become text. */
  element<Tag extends keyof HTMLElementTagNameMap>(
    tag: Tag,
    attributes?: Record<string, string>,
    ...children: (Node | string)[]
  ): HTMLElementTagNameMap[Tag];
  /** A CSS grid that is one Tab stop, with arrow keys between its buttons. Style its columns. */
  grid(label: string, buttons: HTMLElement[]): HTMLElement;
  /** A row of dots that counts picks without showing them, and speaks to screen readers. */
  progress(total: number): { element: HTMLElement; set(count: number, remark?: string): void };
  /** Lights an element for a moment: enough for the user, little for an onlooker. */
  flash(target: Element): void;
  /** The way that an arrow key points. */
  direction(event: KeyboardEvent): { x: number; y: number } | undefined;
}

declare var cyoa: Cyoa;
