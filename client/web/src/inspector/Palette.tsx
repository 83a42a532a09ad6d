// The classes and edges of the database, ready to be put on the canvas.

import { Circle, MoveRight } from 'lucide-react';
import { useState } from 'react';
import { formatCount } from '../api/values';
import { freePlace } from '../canvas/commands';
import { DRAGGED_CLASS } from '../canvas/QueryCanvas';
import { addEdge, addNode } from '../drawing/edits';
import { spellName } from '../drawing/tokens';
import { edit } from '../state/document';
import { isEmpty, namesOf, useSchema } from '../state/schema';
import { Input, Section } from '../widgets/fields';

const MOST_SHOWN = 20;

export function Palette() {
  const schema = useSchema((state) => state.schema);
  const [filter, setFilter] = useState('');
  const relationOf = (name: string) => schema?.relations.find((relation) => spellName(relation.name) === name);

  const add = (kind: 'class' | 'edge', name: string) =>
    edit((sheet) => {
      const nodeOf = (className?: string) => addNode(sheet, freePlace(sheet), className ? [spellName(className)] : []);
      if (kind === 'class') return addNode(sheet, freePlace(sheet), [name]);
      const ends = relationOf(name)?.ends;
      const only = ends?.length === 1 ? ends[0] : undefined;
      return addEdge(sheet, nodeOf(only?.from).id, nodeOf(only?.to).id, name);
    });

  const list = (kind: 'class' | 'edge', title: string) => {
    const names = namesOf(schema, kind).filter((name) => name.toLowerCase().includes(filter.toLowerCase()));
    const Icon = kind === 'class' ? Circle : MoveRight;
    if (!names.length) return null;
    return (
      <Section title={title}>
        <div className="palette">
          {names.slice(0, MOST_SHOWN).map((name) => {
            const pairs = relationOf(name)?.pairs;
            return (
              <button
                key={name}
                type="button"
                aria-label={`Add ${name}`}
                draggable={kind === 'class'}
                onDragStart={(event) => event.dataTransfer.setData(DRAGGED_CLASS, name)}
                onClick={() => add(kind, name)}
              >
                <Icon size={13} aria-hidden />
                <code>{name}</code>
                <span className="muted">{pairs === undefined ? 'view' : formatCount(pairs)}</span>
              </button>
            );
          })}
          {names.length > MOST_SHOWN && <span className="muted">and {names.length - MOST_SHOWN} more</span>}
        </div>
      </Section>
    );
  };

  if (isEmpty(schema)) {
    return (
      <Section title="Classes and edges">
        <p className="muted">None yet. Those that you load or create appear here, ready to be drawn.</p>
      </Section>
    );
  }
  return (
    <>
      {namesOf(schema, 'class').length + namesOf(schema, 'edge').length > MOST_SHOWN && (
        <div className="section">
          <Input label="Filter the schema" placeholder="Filter the schema…" value={filter} onChange={setFilter} />
        </div>
      )}
      {list('class', 'Classes')}
      {list('edge', 'Edges')}
    </>
  );
}
