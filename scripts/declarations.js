// The library's declarations, with each type written out. The sources build the results' types from parts of internal
// ones, which a bundler of declarations would publish whole, and zod with them.
import { readFileSync } from 'node:fs';
import ts from 'typescript';

const ENTRY = 'src/index.ts';

export function declarations() {
  const { options } = ts.convertCompilerOptionsFromJson(
    JSON.parse(readFileSync('tsconfig.json', 'utf8')).compilerOptions,
  );
  const program = ts.createProgram([ENTRY], options);
  const checker = program.getTypeChecker();
  const exported = checker
    .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(ENTRY)))
    .map((symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol));
  const named = (type) => checker.typeToString(type, undefined, ts.TypeFormatFlags.NoTruncation);

  function commented(symbol, text, indent = '') {
    const comment = ts.displayPartsToString(symbol.getDocumentationComment(checker)).replaceAll('\n', ' ');
    return `${comment && `${indent}/** ${comment} */\n`}${indent}${text}\n`;
  }

  function written(type, indent) {
    if (type.isUnion()) {
      const parts = new Set(type.types.map((part) => written(part, indent)));
      return `(${[...parts].join(' | ').replace('false | true', 'boolean')})`;
    }
    if (!(type.flags & ts.TypeFlags.StructuredType)) return named(type);
    if (type.getCallSignatures().length > 0 || type.symbol?.name === 'AbortSignal') return `(${named(type)})`;
    if (checker.isArrayLikeType(type)) {
      const items = checker.getTypeArguments(type).map((item) => written(item, indent));
      return checker.isTupleType(type) ? `Readonly<[${items.join(', ')}]>` : `ReadonlyArray<${items[0]}>`;
    }
    const inner = `${indent}  `;
    const members = checker.getPropertiesOfType(type).map((member) => {
      const mark = member.flags & ts.SymbolFlags.Optional ? '?' : '';
      const text = `readonly '${member.name}'${mark}: ${written(checker.getTypeOfSymbol(member), inner)};`;
      return commented(member, text, inner);
    });
    const keys = checker
      .getIndexInfosOfType(type)
      .map((info) => `${inner}readonly [key: ${named(info.keyType)}]: ${written(info.type, inner)};\n`);
    return `{\n${[...members, ...keys].join('')}${indent}}`;
  }

  function declared(symbol) {
    if (symbol.flags & ts.SymbolFlags.Class) {
      return ts.transpileDeclaration(symbol.valueDeclaration.getFullText(), {}).outputText;
    }
    if (symbol.flags & ts.SymbolFlags.Type) {
      return commented(symbol, `export type ${symbol.name} = ${written(checker.getDeclaredTypeOfSymbol(symbol), '')};`);
    }
    return commented(symbol, `export declare const ${symbol.name}: ${named(checker.getTypeOfSymbol(symbol))};`);
  }

  return exported.map(declared).join('\n');
}
