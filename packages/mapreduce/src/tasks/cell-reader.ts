import { type CellMap, type CellSource, type Elements, joinMaps, positions } from "@greedi/core";
import type { CellLayout } from "../spec.ts";
import { type BlockMap, loadRows, pageSuffix, type SetName } from "./cells.ts";
import type { Workspace } from "./workspace.ts";

/** The cells of a set, numbered through all its blocks. It keeps the page that it read last. */
export class CellReader implements CellSource {
  readonly map: CellMap;
  readonly #workspace: Workspace;
  readonly #set: SetName;
  /** By cell: the blob of its page, and its place there. */
  readonly #addresses: { blob: string; place: number }[] = [];
  /** By block: the numbers of its cells. */
  readonly #cellsByBlock: Uint32Array[] = [];
  #page?: { blob: string; cells: Elements[] };

  constructor(workspace: Workspace, side: keyof CellLayout) {
    const { cells, represent } = workspace.spec;
    const { blocks } = (cells as CellLayout)[side];
    const maps = workspace.readAll<BlockMap>(blocks);
    this.#workspace = workspace;
    this.#set = side === "demand" && represent ? "represent" : "input";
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

  /** A cell in the form that `markedParts` describes. */
  stored(cell: number): Elements {
    const { blob, place } = this.#addresses[cell];
    if (this.#page?.blob !== blob) this.#page = { blob, cells: this.#workspace.read(blob) };
    return this.#page.cells[place];
  }

  /** Some stored elements with their rows, and with only their own attributes. */
  open(stored: Elements): Elements {
    const attributes = stored.attributes.slice(0, -1);
    return loadRows(this.#workspace, this.#set, { ...stored, attributes });
  }

  withCell(cell: number, use: (members: Elements) => void): void {
    this.#workspace.borrowing(() => use(this.open(this.stored(cell))));
  }
}
