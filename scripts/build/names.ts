// Which property names the bundles may shorten. A name is private if it is no part of the public declarations, and the
// type checker traces every use of it to our own source.

import ts from "typescript";

export interface Names {
  /** The private property names, the most used first. */
  readonly hidden: readonly string[];
  /** The words that must stay as they are. */
  readonly kept: ReadonlySet<string>;
}

/** Names that the language looks up by itself. */
const PROTOCOLS = ["constructor", "toString", "valueOf", "toJSON", "then", "next", "return", "done", "value", "length"];
/** Files that describe objects which are made elsewhere: by a package, or by the host. */
const FOREIGN = /node_modules|src\/pool\/platform/;

function visit(node: ts.Node, act: (node: ts.Node) => void): void {
  act(node);
  node.forEachChild((child) => visit(child, act));
}

/** Every word in the declarations that the entry points' exports lead to. */
function publicNames(entries: string[]): Set<string> {
  const program = ts.createProgram(entries, { module: ts.ModuleKind.NodeNext, types: [], noLib: true });
  const checker = program.getTypeChecker();
  const names = new Set<string>();
  const symbols = new Set(
    entries.flatMap((entry) => checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry)!)!)),
  );
  for (const symbol of symbols) {
    if (symbol.flags & ts.SymbolFlags.Alias) symbols.add(checker.getAliasedSymbol(symbol));
    for (const declaration of symbol.declarations ?? [])
      visit(declaration, (node) => {
        if (!ts.isIdentifier(node)) return;
        if (!ts.isParameter(node.parent)) names.add(node.text);
        const named = checker.getSymbolAtLocation(node);
        if (named) symbols.add(named);
      });
  }
  return names;
}

/** The properties that a name may stand for: none if they are unknown, and undefined if it is not a property's name. */
function propertiesOf(checker: ts.TypeChecker, node: ts.Identifier): ts.Symbol[] | undefined {
  const { parent } = node;
  const within = (type: ts.Type): ts.Symbol[] =>
    (type.isUnion() ? type.types : [type]).flatMap((member) => checker.getPropertyOfType(member, node.text) ?? []);
  if (ts.isBindingElement(parent) && ts.isObjectBindingPattern(parent.parent) && !parent.dotDotDotToken)
    return (parent.propertyName ?? parent.name) === node ? within(checker.getTypeAtLocation(parent.parent)) : undefined;
  if ((parent as ts.NamedDeclaration).name !== node) return undefined;
  if (ts.isObjectLiteralExpression(parent.parent) && ts.isObjectLiteralElement(parent)) {
    const own = within(checker.getTypeAtLocation(parent.parent));
    const expected = checker.getContextualType(parent.parent)?.getNonNullableType();
    if (!expected) return own;
    if (expected.flags & ts.TypeFlags.Any || expected.getStringIndexType()) return [];
    return within(expected).length > 0 ? within(expected) : own;
  }
  if (!ts.isPropertyAccessExpression(parent) && !ts.isClassElement(parent)) return undefined;
  const symbol = checker.getSymbolAtLocation(node);
  return symbol?.name === node.text ? [symbol] : [];
}

/** The object whose keys this expression handles as strings, if any. */
function reflectedBy(checker: ts.TypeChecker, node: ts.Node): ts.Node | undefined {
  if (ts.isForInStatement(node)) return node.expression;
  if (ts.isElementAccessExpression(node))
    return checker.getTypeAtLocation(node.argumentExpression).flags & ts.TypeFlags.NumberLike
      ? undefined
      : node.expression;
  if (ts.isCallExpression(node) && /^(Object\.(keys|entries)|JSON\.stringify)$/.test(node.expression.getText()))
    return node.arguments[0];
  return undefined;
}

/** `declarations` are the files of the entry points' types. */
export function sortNames(program: ts.Program, declarations: string[]): Names {
  const checker = program.getTypeChecker();
  const kept = new Set([...PROTOCOLS, ...publicNames(declarations)]);
  const uses = new Map<string, number>();
  const isOwn = ({ flags, declarations }: ts.Symbol): boolean =>
    Boolean(flags & ts.SymbolFlags.ClassMember) &&
    Boolean(declarations?.length) &&
    declarations!.every((node) => !FOREIGN.test(node.getSourceFile().fileName));
  for (const file of program.getSourceFiles().filter(({ isDeclarationFile }) => !isDeclarationFile))
    visit(file, (node) => {
      if (ts.isStringLiteralLike(node)) kept.add(node.text);
      const reflected = reflectedBy(checker, node);
      if (reflected) for (const { name } of checker.getTypeAtLocation(reflected).getProperties()) kept.add(name);
      if (!ts.isIdentifier(node)) return;
      const properties = propertiesOf(checker, node);
      if (!properties) return;
      if (properties.length === 0 || !properties.every(isOwn)) kept.add(node.text);
      uses.set(node.text, (uses.get(node.text) ?? 0) + 1);
    });
  const hidden = [...uses.keys()].filter((name) => !kept.has(name)).sort((a, b) => uses.get(b)! - uses.get(a)!);
  return { hidden, kept };
}
