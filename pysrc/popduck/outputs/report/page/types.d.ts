// The shapes that contents.py gives the page, for the type checker.

declare var Plotly: any;
declare var carried: { data: Record<string, any>; columns: Uint8Array; loadPlotly: () => Promise<void> };

interface Row { row: number }

interface Place {
  id: string; name: string; level: string; parent: string | null; isZone: boolean; isPartial: boolean;
  children: string[]; above: string[]; sizes: Record<string, number>;
  spans: [series: number, first: number, years: number[]][];
  yearly: Record<number, Record<number, Row>>;
  shape: { path: string; box: number[]; credit: string | null } | null;
}

interface Series {
  index: number; key: string; series: string; scenario: string; kind: string; level: string | null;
  method: string | null; preset: string | null; recipe: string; control: string | null; baseline: string | null;
  hypotheses: Record<string, string | null>; builtOn: string[]; runs: string[]; varies: string[];
}

interface Indicator { index: number; indicator: string; name: string; unit: string; formula: string; decimals: number }
