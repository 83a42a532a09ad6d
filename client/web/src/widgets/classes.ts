/** A class attribute: `always`, and each name whose flag is set. */
export function classes(always: string, flags: Record<string, boolean | undefined>): string {
  return [always, ...Object.keys(flags).filter((name) => flags[name])].join(' ');
}
