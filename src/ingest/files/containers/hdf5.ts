// The variables of netCDF-4 and MATLAB 7.3, which are both HDF5.
import type { Dataset, Group } from 'h5wasm/node';
import { InputError } from '../../../model/errors.ts';
import type { FileOptions, Layout } from '../format.ts';
import { pathOnDisk, type Source } from '../source.ts';
import { sizeText } from './guard.ts';
import { inFile } from './hdf5-library.ts';
import { readVariables } from './variable-table.ts';
import { type Attributes, DEFAULT_FILLS, textOf, type Variable, withoutSingles, withShortNames } from './variables.ts';

/** HDF5's classes of number. */
const [INTEGER, FLOAT] = [0, 1];
/** A chunk is unpacked whole. */
const MAX_CHUNK_BYTES = 256 << 20;
/** Groups can hold each other, so the search has a limit. */
const MAX_DEPTH = 3;
/** The attributes that link a variable to its dimensions. They hold no values. */
const LINKS = /^(DIMENSION_LIST|REFERENCE_LIST|MATLAB_fields)$/;
/** MATLAB stores its texts, and the handles of its objects, as integers. */
const MATLAB_NUMBERS = /^(|double|single|u?int\d+)$/;

export async function openHdf5(source: Source, options: FileOptions): Promise<Layout> {
  const path = pathOnDisk(source);
  const { variables, globals } = await inFile(path, (file) => ({
    variables: datasetsIn(file, 1).map((dataset) => variableOf(dataset, path)),
    globals: attributesOf(file),
  }));
  return readVariables(withShortNames(variables), globals, options);
}

function attributesOf({ attrs }: Group | Dataset): Attributes {
  return Object.fromEntries(
    Object.entries(attrs).flatMap(([name, attribute]) => (LINKS.test(name) ? [] : [[name, attribute.value]])),
  );
}

function datasetsIn(group: Group, depth: number): Dataset[] {
  // MATLAB keeps the insides of its cells and objects in groups such as #refs#.
  const entities = group.keys().flatMap((key) => (key.startsWith('#') ? [] : [group.get(key)]));
  return entities.flatMap((entity) => {
    if (entity && 'keys' in entity) return depth < MAX_DEPTH ? datasetsIn(entity, depth + 1) : [];
    return entity && 'slice' in entity && holdsNumbers(entity) ? [entity] : [];
  });
}

function holdsNumbers(dataset: Dataset): boolean {
  if (!dataset.shape || ![INTEGER, FLOAT].includes(dataset.metadata.type)) return false;
  const attributes = attributesOf(dataset);
  const isBareDimension = textOf(attributes, 'NAME').startsWith('This is a netCDF dimension but not a netCDF variable');
  return !isBareDimension && !attributes.MATLAB_empty && MATLAB_NUMBERS.test(textOf(attributes, 'MATLAB_class'));
}

function variableOf(dataset: Dataset, path: string): Variable {
  const { type, size, chunks, signed } = dataset.metadata;
  const shape = dataset.shape ?? [];
  const name = dataset.path.replace(/^\/+/, '');
  const chunkBytes = (chunks ?? []).reduce((product, length) => product * length, size);
  const read = async (from: number, to: number): Promise<Float64Array> => {
    if (chunkBytes > MAX_CHUNK_BYTES) {
      throw new InputError(`${name} is stored in chunks of over ${sizeText(MAX_CHUNK_BYTES)}. Save it in smaller ones`);
    }
    return inFile(path, (file) => sliceOf(file.get(dataset.path) as Dataset, from, to));
  };
  const isScale = dataset.get_scale_name() !== null;
  const axes = isScale ? [name] : shape.flatMap((_, axis) => dataset.get_attached_scales(axis));
  return {
    name,
    shape: withoutSingles(shape),
    axes: axes.map((axis) => axis.slice(axis.lastIndexOf('/') + 1)),
    attributes: { _FillValue: type === INTEGER && signed ? DEFAULT_FILLS[size] : undefined, ...attributesOf(dataset) },
    read,
  };
}

/** A run of values is the end of one row, some whole rows, and the start of another. */
function sliceOf(dataset: Dataset, from: number, to: number): Float64Array {
  const shape = dataset.shape ?? [];
  const long = [...shape.keys()].filter((axis) => shape[axis] !== 1);
  if (long.length === 0) return Float64Array.from([dataset.value].flat().flatMap(numbersIn));
  const [outerAxis, innerAxis] = long.length === 1 ? [undefined, long[0]] : long;
  const width = shape[innerAxis];

  const values = new Float64Array(to - from);
  for (let at = from; at < to; ) {
    const [row, column] = [Math.floor(at / width), at % width];
    const rows = column === 0 ? Math.max(1, Math.floor((to - at) / width)) : 1;
    const columns = Math.min(width - column, to - at);
    const ranges = shape.map((_, axis): [number, number] => {
      if (axis === innerAxis) return [column, column + columns];
      return axis === outerAxis ? [row, row + rows] : [0, 1];
    });
    values.set(numbersIn(dataset.slice(ranges)), at - from);
    at += rows * columns;
  }
  return values;
}

function numbersIn(data: unknown): number[] {
  return typeof data === 'object' ? Array.from(data as ArrayLike<number | bigint>, Number) : [Number(data)];
}
