import { type CellMap, type CellSource, type Elements, joinMaps, positions } from "@greedi/core";
import type { StoredCells } from "../spec.ts";
import { type BlockMap, pageSuffix } from "./cells.ts";
import type { Workspace } from "./workspace.ts";

/** The cells of a set, numbered through all its blocks. It keeps the page that it read last. */
export class CellReader implements CellSource {
  readonly map: CellMap;
  readonly #workspace: Workspace;
  /** By cell: the blob of its page, and its place there. */
  readonly #addresses: { blob: string; place: number }[] = [];
  /** By block: the numbers of its cells. */
  readonly #cellsByBlock: Uint32Array[] = [];
  #page?: { blob: string; cells: Elements[] };

  constructor(workspace: Workspace, { blocks }: StoredCells) {
    const maps = workspace.readAll<BlockMap>(blocks);
    this.#workspace = workspace;
    this.map = joinMaps(maps);
    for (const [block, { pages, sizes }] of maps.entries()) {
      this.#cellsByBlock.push(positions(sizes.length, this.#addresses.length));
      for (const [page, cells] of pages.entries()) {
        const blob = blocks[block] + pageSuffix(page);
        for (let place = 0; place < cells; place++) this.#addresses.push({ blob, place });
      }
    }
  }

  cellsOf(block: number): number[] {
    return Array.from(this.#cellsByBlock[block]);
  }

  readonly load = (cell: number): Elements => {
    const marked = this.loadMarked(cell);
    return { ...marked, attributes: marked.attributes.slice(0, -1) };
  };

  /** With the number of the part that each element came from as its last attribute. */
  readonly loadMarked = (cell: number): Elements => {
    const { blob, place } = this.#addresses[cell];
    if (this.#page?.blob !== blob) this.#page = { blob, cells: this.#workspace.read(blob) };
    return this.#page.cells[place];
  };
}
