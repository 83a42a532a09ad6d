// TQL cut into words, for colours, completion and renaming. It knows no grammar: only the server parses.

export type TokenKind = 'space' | 'comment' | 'string' | 'number' | 'parameter' | 'key' | 'word' | 'mark';

export interface Token {
  kind: TokenKind;
  text: string;
  from: number;
}

export const KEYWORDS = (
  'MATCH WHERE RETURN DISTINCT AS ORDER BY ASC DESC SKIP LIMIT UNION GRAPH DIFFERENT NODES ACYCLIC SIMPLE TRAIL ' +
  'YIELD AND OR NOT IN STARTS ENDS WITH CONTAINS IS EMPTY NULL EXISTS TRUE FALSE DATE DEFINE CREATE MERGE SET ' +
  'REMOVE DELETE DROP CLASS EDGE ATTRIBUTE VIEW FROM TO SINGLE OF STRING INT FLOAT BOOL EXPLAIN ANALYZE DATALOG'
).split(' ');

export const FUNCTIONS = (
  'count sum avg min max collect abs greatest least lower upper char_length key classes type source target size ' +
  'shortest product'
).split(' ');

const RULES: [TokenKind, RegExp][] = [
  ['space', /\s+/y],
  ['comment', /\/\/[^\n]*|\/\*[^]*?(?:\*\/|$)/y],
  ['string', /'(?:[^'\\]|\\[^])*'?|"(?:[^"\\]|\\[^])*"?/y],
  ['number', /\d+(?:\.\d+)?(?:e[+-]?\d+)?/iy],
  ['parameter', /\$(?:[\p{L}\p{N}_]+|(?:`[^`]*`)+)/uy],
  ['key', /#[\p{L}\p{N}_]*/uy],
  ['word', /[\p{L}_][\p{L}\p{M}\p{N}_]*|(?:`[^`]*`)+/uy],
  ['mark', /\.\.|[^]/uy],
];

export function tokenize(text: string): Token[] {
  const tokens: Token[] = [];
  for (let from = 0; from < text.length;) {
    for (const [kind, rule] of RULES) {
      rule.lastIndex = from;
      const found = rule.exec(text)?.[0];
      if (!found) continue;
      tokens.push({ kind, text: found, from });
      from += found.length;
      break;
    }
  }
  return tokens;
}

/** The tokens that mean something. */
export function words(text: string): Token[] {
  return tokenize(text).filter(({ kind }) => kind !== 'space' && kind !== 'comment');
}

export function isKeyword(word: string): boolean {
  return KEYWORDS.includes(word.toUpperCase());
}

export function isName(text: string): boolean {
  const [first, second] = tokenize(text);
  return first?.kind === 'word' && !second;
}

export function isVariable(term: string): boolean {
  return isName(term) && !/^(_|true|false)$/i.test(term);
}

/** A relation's name as TQL writes it after `:` or `.`. */
export function spellName(name: string): string {
  return /^[A-Za-z_][A-Za-z0-9_]*$/.test(name) && name !== '_' ? name : '`' + name.replaceAll('`', '``') + '`';
}

export function bareName(spelled: string): string {
  return spelled.startsWith('`') ? spelled.slice(1, -1).replaceAll('``', '`') : spelled;
}

/** The words of an expression that stand where a variable can. */
export function variablesIn(text: string): Token[] {
  const tokens = words(text);
  const open: string[] = [];
  return tokens.filter((token, i) => {
    if (token.kind === 'mark' && '([{'.includes(token.text)) open.push(token.text);
    if (token.kind === 'mark' && ')]}'.includes(token.text)) open.pop();
    const before = tokens[i - 1]?.text;
    const after = tokens[i + 1];
    const inBraces = open.at(-1) === '{';
    if (token.kind !== 'word' || before === '.' || after?.kind === 'key' || after?.text === '(') return false;
    return inBraces ? after?.text !== ':' : before !== ':';
  });
}

export function mentions(text: string, variable: string): boolean {
  return variablesIn(text).some((token) => token.text === variable);
}

export function replaceVariable(text: string, variable: string, replacement: string): string {
  return variablesIn(text)
    .filter((token) => token.text === variable)
    .reduceRight((done, { from }) => done.slice(0, from) + replacement + done.slice(from + variable.length), text);
}

/** The names of the `$parameters` in a script. */
export function parametersIn(text: string): string[] {
  const found = tokenize(text).filter(({ kind }) => kind === 'parameter');
  return [...new Set(found.map((token) => bareName(token.text.slice(1))))];
}
