// As much of Bokeh, MathJax and Sphinx's search as the site's scripts use.

declare namespace Bokeh {
  class Model {
    constructor(properties?: object);
    setv(properties: object): void;
  }
  class ColumnDataSource extends Model {}
  class FixedTicker extends Model {}
  class NoOverlap extends Model {}
  type Axis = Model & { ticker: Model };
  type Plot = Model &
    Record<"patches" | "multi_line" | "scatter" | "text", (properties: object) => void> &
    Record<"x_range" | "y_range", Model> &
    Record<"below" | "left", Axis[]> & { grid: { visible: boolean } };
  const Plotting: { figure(properties: object): Plot; show(plot: Plot, place: Element): void };
  const index: Iterable<{ el: Element; remove(): void }>;
}

declare const MathJax: { startup?: { promise: Promise<void> } } | undefined;

declare const Search: { makeSearchSummary(html: string, stems: Set<string>, anchor: string): Element } | undefined;
declare const Scorer: { score?(result: [string, string, string, string | null, number]): number };
declare function _highlightText(within: Node, word: string, className: string): void;
