import { mkdir, stat } from 'node:fs/promises';
import { join, sep } from 'node:path';
import type { Command } from 'commander';
import { InputError } from '../base/input-error.js';
import { writeAtomically } from '../node/write-file.js';
import { byPolicy } from '../report/answer-phrases.js';
import type { Sources } from '../report/html/assumptions.js';
import { withoutFolders } from '../report/html/client-words.js';
import type { ForecastSection } from '../report/html/forecast-article.js';
import type { ReportSection } from '../report/html/simulation-article.js';
import { type PlanSource, replayCommand, shellCommand } from '../report/replay-command.js';
import type { ReadingFlags } from './reading.js';

export interface ReportFlags {
  readonly report?: string;
  readonly figures?: string;
}

export function withReportFlags(command: Command): Command {
  return command
    .option('--report <file>', 'also write a report with charts, as one HTML file that needs no network')
    .option('--figures <folder>', "also write each of the report's charts as an SVG file in this folder");
}

/** An argument without its absolute paths. A file within the working folder keeps a path that still finds it. */
function shortened(argument: string): string {
  const here = process.cwd() + sep;
  return withoutFolders(argument.startsWith(here) ? argument.slice(here.length) : argument);
}

/** Gathers each plan's rehearsal or forecast for `--report` and `--figures`, if either was asked for. */
export class ReportFile {
  private readonly sections: ReportSection[] = [];
  private readonly forecasts: ForecastSection[] = [];

  private readonly sources: Sources;

  private constructor(private readonly flags: ReportFlags & ReadingFlags) {
    const { spread, ranges, risks, domain, problem } = flags;
    this.sources = { spread, rangesFile: ranges, risksFile: risks, domainFile: domain, problemFile: problem };
  }

  /** Refuses, before any work is done, a folder that is not one. */
  static async open(flags: ReportFlags & ReadingFlags): Promise<ReportFile> {
    const { figures } = flags;
    if (figures === '' || figures === '-') throw new InputError("--figures needs a folder's name");
    const found = figures === undefined ? undefined : await stat(figures).catch(() => undefined);
    if (found && !found.isDirectory())
      throw new InputError('--figures needs a folder, and this is a file', { file: figures });
    return new ReportFile(flags);
  }

  add(source: PlanSource, rehearsal: Omit<ReportSection, 'replayCommand'>): void {
    if ((this.flags.report ?? this.flags.figures) === undefined) return;
    const { result } = rehearsal;
    const replay = {
      ...result,
      file: shortened(source.file),
      flags: source.flags?.map(shortened),
      nature: shortened(result.nature),
    };
    this.sections.push({
      ...rehearsal,
      sources: this.sources,
      replayCommand: (run, index) =>
        replayCommand({ ...replay, policy: shortened(byPolicy(result)[index].policy) }, run),
    });
  }

  addForecast(section: ForecastSection): void {
    if ((this.flags.report ?? this.flags.figures) !== undefined)
      this.forecasts.push({ ...section, sources: this.sources });
  }

  async write(): Promise<void> {
    const { sections, forecasts } = this;
    if (sections.length + forecasts.length === 0) return;
    const { report, figures: folder } = this.flags;
    const { forecastReport, htmlReport } = await import('../report/html/report.js');
    const command = shellCommand(process.argv.slice(2).map(shortened));
    const { page, figures } =
      forecasts.length > 0 ? forecastReport(forecasts, command) : await htmlReport(sections, command);
    if (folder !== undefined && figures.size > 0) {
      await mkdir(folder, { recursive: true }).catch(({ code }: NodeJS.ErrnoException) => {
        throw new InputError(`cannot make this folder (${code})`, { file: folder });
      });
    }
    if (report !== undefined) await writeAtomically(report, page);
    if (folder === undefined) return;
    for (const [name, svg] of figures) await writeAtomically(join(folder, name), svg());
  }
}
