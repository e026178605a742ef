// The workspace's files at one moment, as one TypeScript program. A rewrite gives a new one.
import ts from 'typescript';

/** What all versions of a workspace share. */
interface Setup {
  readonly root: string;
  readonly options: ts.CompilerOptions;
  /** Files by path. One whose text is unchanged is not parsed again. */
  readonly parsed: Map<string, ts.SourceFile>;
}

/** Pages, templates and plain scripts are only searched as text. */
export function isPlainText(path: string): boolean {
  return /\.(html|m?js)$/.test(path);
}

export class Workspace {
  readonly #setup: Setup;
  #program?: ts.Program;

  constructor(
    setup: Setup,
    /** TypeScript files, templates and plain scripts, by absolute path. */
    readonly texts: ReadonlyMap<string, string>,
  ) {
    this.#setup = setup;
  }

  get program(): ts.Program {
    return (this.#program ??= this.#createProgram());
  }

  get checker(): ts.TypeChecker {
    return this.program.getTypeChecker();
  }

  /** The workspace's own TypeScript files. */
  get files(): ts.SourceFile[] {
    return this.program
      .getSourceFiles()
      .filter(({ fileName }) => this.texts.has(fileName) && !isPlainText(fileName));
  }

  with(changed: Iterable<readonly [path: string, text: string]>): Workspace {
    return new Workspace(this.#setup, new Map([...this.texts, ...changed]));
  }

  relative(path: string): string {
    return path.slice(this.#setup.root.length + 1);
  }

  canImport(module: string, from: ts.SourceFile): boolean {
    return !!ts.resolveModuleName(module, from.fileName, this.#setup.options, ts.sys).resolvedModule;
  }

  #createProgram(): ts.Program {
    const { root, options, parsed } = this.#setup;
    const host: ts.CompilerHost = {
      ...ts.createCompilerHost(options),
      getCurrentDirectory: () => root,
      fileExists: (path) => this.texts.has(path) || ts.sys.fileExists(path),
      getSourceFile: (path, version) => {
        const known = parsed.get(path);
        const text = this.texts.get(path) ?? known?.text ?? ts.sys.readFile(path);
        if (text === undefined || text === known?.text) return known;
        parsed.set(path, ts.createSourceFile(path, text, version, true));
        return parsed.get(path);
      },
    };
    const rootNames = [...this.texts.keys()].filter((path) => !isPlainText(path));
    return ts.createProgram({ rootNames, options, host });
  }
}
