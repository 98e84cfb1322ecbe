// The types that the scripts in this folder share. Only the type checker reads this file.

/** A trace, a layout or another part of a Plotly figure. */
type Spec = Record<string, any>;

/** A whole figure, as `figure` in sdlab/charts/frames.py writes it. */
interface WholeFigure {
  data: Spec[];
  layout: Spec;
  caption: string;
  description: string;
  download: { title: string; finding: string; settings: string };
}

/** A line's name, and how far up the panels it stands, from 0 to 1. */
interface Label {
  name: string;
  colour: string;
  thickness: number;
  up: number;
}

/** A line of a saved picture's text. */
interface TextLine {
  size: number;
  colour: string;
  runs: { text: string; bold: boolean }[];
}

/** What a slider changes in a figure, as `frame` in sdlab/charts/frames.py writes it. */
interface Frame {
  traces: Record<string, Spec>;
  named: Record<string, Spec[]>;
  yaxis: Spec | null;
  caption: string;
  description?: string;
  download?: WholeFigure["download"];
}

/** Content whose arrays have moved to a pool, as `packed` in sdlab/charts/frames.py writes it. */
interface Packed {
  pool: [kind: "u1" | "f4", shape: number[], base64: string][];
  content: unknown;
}

/** A place where a slider can rest: its value as in a link, and the words shown for it. */
interface Stop {
  value: string;
  words: string;
}

interface SliderSettings {
  label: string;
  help: string;
  stops: Stop[];
  value: string;
  /** The value of a stop to mark. */
  best?: string | null;
  plays?: boolean;
  types?: boolean;
}

interface SliderEvents {
  /** A hand is about to move the slider. */
  near(): void;
  away(): void;
  move(): void;
  release(value: string): void;
}

/** A slider, or the pointer over a heatmap: whatever moves the charts through frames. */
interface Mover {
  name: string;
  /** Whether the page's text is faint during the move. */
  fades: boolean;
  /** The value that the page has. */
  resting?: string;
  /** The values whose frames are wanted, nearest first. */
  order(): string[];
  busy(): boolean;
}

/** What the relay in sdlab/ui/drawing/live.py sends. */
interface Message {
  run?: number;
  sweeps: Record<string, string>;
  released: Record<string, number>;
  answer?: { name: string; batches: Packed[] };
}

type Send = (event: string, value: unknown) => void;

/** What Streamlit hands to a component. */
interface Component<Data = any> {
  parentElement: HTMLElement & { sdlab?: Part };
  data: Data;
  setTriggerValue: Send;
}

/** One of our elements in a Streamlit page. */
interface Part {
  update(component: Component): void;
  remove(): void;
}

/** A lesson, as sdlab/classroom/export.py writes it. Titles and texts are HTML. */
interface Lesson {
  name: string;
  title: string;
  choices: number;
  label: string;
  seeds: number;
  hasTeachers: boolean;
  views: Record<string, LessonView>;
}

interface LessonView {
  start: string;
  best: string | null;
  figures: WholeFigure[];
  texts: Record<string, string>;
  stops: (Stop & { frame: Frame; texts: Record<string, string> })[];
}

/** An element in which Plotly has drawn. */
interface Plot extends HTMLDivElement {
  data: Spec[];
  layout: Spec;
  on(event: string, handler: (details: Spec) => void): void;
}

declare const Plotly: {
  react(plot: Plot, data: Spec[], layout: Spec, config: Spec): Promise<unknown>;
  animate(plot: Plot, frame: Spec, options: Spec): Promise<unknown>;
  toImage(figure: Spec, options: Spec): Promise<string>;
  purge(plot: Plot): void;
};

interface Window {
  /** Gives `mount` to the stubs in sdlab/ui/frame/components.py, which may run before or after it. */
  sdlab?: PromiseWithResolvers<unknown>;
}
