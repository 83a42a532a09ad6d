// The replies of the JSON API, which docs/workbench.md describes.

import type { Value } from './values';

export type RelationKind = 'class' | 'edge' | 'attribute';

export interface Relation {
  name: string;
  kind: RelationKind;
  pairs: number;
  attributes: { name: string; type: string; set: boolean }[];
  ends: { from: string; to: string }[];
  single: boolean;
}

export interface Schema {
  relations: Relation[];
  views: { name: string; kind: RelationKind; statements: string[] }[];
  version: number;
}

export interface PlanStep {
  technique: string;
  detail: string;
  nodes: string[];
  edges: { from: number; to: number; expression: string }[];
}

export interface Plan {
  steps: PlanStep[];
  expression: string[];
  code: { text: string; estimated?: number; real?: number; milliseconds?: number }[];
  expected_matches?: number;
  warnings: string[];
}

export interface Table {
  columns: string[];
  rows: Value[][];
  total: number;
  truncated: boolean;
  graph: boolean;
  plan?: Plan;
}

export interface RelationChange {
  name: string;
  kind: RelationKind | 'view';
  added: number;
  removed: number;
  created: boolean;
  dropped: boolean;
}

export interface QueryOptions {
  literal_parameters?: Record<string, string>;
  max_rows?: number;
  timeout_ms?: number;
  dry_run?: boolean;
  read_only?: boolean;
  required_version?: number;
}

export interface QueryReply {
  results: Table[];
  changes: RelationChange[];
  version: number;
  milliseconds: number;
}

export interface LoadReply {
  /** What the reader detected, in words. */
  notes: string[];
  columns: { name: string; role: string; type: string }[];
  preview: { columns: string[]; rows: Value[][] } | null;
  summary: {
    node_rows: number;
    edge_rows: number;
    new_pairs: number;
    new_links: number;
    repeated_rows: number;
    new_attribute_values: number;
    new_members: Record<string, number>;
  };
}

export interface Failure {
  code: string;
  message: string;
  position?: { line: number; column: number; begin: number; end: number };
}
