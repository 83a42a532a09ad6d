import { getViewportForBounds, useReactFlow, useStore } from '@xyflow/react';
import { useEffect, useRef } from 'react';
import { around } from './geometry';
import type { Rect } from './geometry';

/** Brings all of `rects` into view whenever `occasion` or the canvas's size changes. */
export function useFit(rects: Rect[], occasion: unknown, headroom = 0): void {
  const { setViewport } = useReactFlow();
  const width = useStore((state) => state.width);
  const height = useStore((state) => state.height);
  const latest = useRef(rects);
  latest.current = rects;
  useEffect(() => {
    if (!latest.current.length || !width || !height) return;
    const all = around(latest.current, 24, headroom);
    const bounds = { ...all, x: all.x - all.width / 2, y: all.y - all.height / 2 };
    void setViewport(getViewportForBounds(bounds, width, height, 0.2, 1.1, 0));
  }, [occasion, width, height, headroom, setViewport]);
}
