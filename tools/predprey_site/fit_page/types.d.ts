// What passes between the page, its worker and predprey_fit.form.

/** As presenter.py has it. */
interface FitView {
  texts: Record<string, string>;
  status: string;
  share: number | null;
  problem: string;
  columns: { name: string; heading: string; role: string; menu: [string, string][] }[];
  rows: [string, string[]][];
  caption: string;
  sheets: string[];
  questions: { text: string; answers: string[]; chosen: number | null }[];
  as_read: string[];
  reading: string;
  unsaved: string;
  report: string;
  download: string;
  stem: string;
}

/** A method of the presenter, and its arguments. */
type FitEvent = ["take", [string, Uint8Array][]] | ["refuse", string] | ["type_in" | "assign", string, string] | ["answer", string, number] | ["reset"];

/** The run is wanted for as long as the address `token` can be read. */
type FitJob = { events: FitEvent[]; token: string };
type FitStart = { runtime: string; options: object };
type FitReply = { view: FitView } | { idle: true } | { failed: string };
