import { writeAtomically } from '../node/write-file.js';
import type { ReportSection } from '../report/html/report.js';
import { type PlanSource, replayCommand, shellCommand } from '../report/replay-command.js';

/** Gathers each plan's rehearsal for `--report`, if that was asked for. */
export class ReportFile {
  private readonly sections: ReportSection[] = [];

  constructor(private readonly path: string | undefined) {}

  add(source: PlanSource, rehearsal: Omit<ReportSection, 'replayCommand'>): void {
    if (this.path === undefined) return;
    const { result } = rehearsal;
    const policyAt = (index: number): string =>
      ('policies' in result ? result.policies[index] : result).policy;
    this.sections.push({
      ...rehearsal,
      replayCommand: (run, index) => replayCommand({ ...result, ...source, policy: policyAt(index) }, run),
    });
  }

  async write(): Promise<void> {
    if (this.path === undefined || this.sections.length === 0) return;
    const { htmlReport } = await import('../report/html/report.js');
    await writeAtomically(this.path, await htmlReport(this.sections, shellCommand(process.argv.slice(2))));
  }
}
