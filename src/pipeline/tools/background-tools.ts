/* The tools that the tools thread runs. Their inputs and results are copied between threads. */
import type { MessagePort } from 'node:worker_threads';
import { lowerThreadPriority } from '../../devices/system/native/thread-priority.js';
import type { Edit } from '../edit/description.js';
import { openClip } from '../files/clip.js';
import { joinFacts, type MediaFacts } from '../files/media-facts.js';
import type { Target } from '../files/names.js';

export interface ToolControls {
  signal?: AbortSignal;
  /** From 0 to 1. */
  onProgress?: (share: number) => void;
}

export interface ExportJob {
  paths: readonly string[];
  target: Target;
  edit?: Edit;
  maxBytes?: number;
}

async function readFacts(paths: readonly string[]): Promise<MediaFacts> {
  const parts: MediaFacts[] = [];
  for (const path of paths) {
    const clip = await openClip(path);
    clip.close();
    parts.push(clip.facts);
  }
  return joinFacts(parts);
}

/** The long ones give way to a recording, and are loaded on first use so that the list need not wait for them. */
export const BACKGROUND_TOOLS = {
  readFacts,
  async export({ paths, target, ...options }: ExportJob, controls: ToolControls) {
    lowerThreadPriority();
    const { exportFiles } = await import('./export/export.js');
    return exportFiles(paths, target, { ...options, ...controls });
  },
  async repair(path: string, controls: ToolControls) {
    lowerThreadPriority();
    const { repairFile } = await import('./repair.js');
    return repairFile(path, controls);
  },
};

export type ToolName = keyof typeof BACKGROUND_TOOLS;
export type ToolInput<Name extends ToolName> = Parameters<(typeof BACKGROUND_TOOLS)[Name]>[0];
export type ToolResult<Name extends ToolName> = Awaited<ReturnType<(typeof BACKGROUND_TOOLS)[Name]>>;

export interface ToolCall {
  name: ToolName;
  input: unknown;
  /** The tool sends its progress here, and any message to it cancels it. */
  port: MessagePort;
}
