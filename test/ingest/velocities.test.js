import { describe, expect, it } from 'vitest';
import { read } from '../support/recordings.js';

const HEADER = 'time_s,pressure_Pa,velocity_east_m_s,velocity_north_m_s\n';
const ROWS = ['0,100,0.1,-0.1\n', '1,101,,-0.2\n', '2,102,0.3,-9999\n', '3,103,oops,-0.4\n'];
const EXPECTED = {
  pressure: [100, 101, 102, 103],
  velocityEast: [0.1, Number.NaN, 0.3, Number.NaN],
  velocityNorth: [-0.1, -0.2, Number.NaN, -0.4],
};

describe('velocities beside the pressure', () => {
  it.each([
    ['as written', HEADER + ROWS.join(''), {}],
    ['when sorted', HEADER + ROWS.toReversed().join(''), {}],
    ['in bursts', HEADER + ROWS.join(''), { burst: 2, burstEvery: 10 }],
    ['from two files', [HEADER + ROWS[2] + ROWS[3], HEADER + ROWS[0] + ROWS[1]], {}],
  ])('stay with their pressures %s', async (_, content, options) => {
    expect(await read(content, options)).toMatchObject(EXPECTED);
  });

  it('are converted to m/s', async () => {
    const found = await read('time,p,Eastward velocity (cm/s),Northward velocity (mm s-1)\n0,1,50,250\n');
    expect(found).toMatchObject({ velocityEast: [0.5], velocityNorth: [0.25] });
  });

  it.each([
    'velocity_x_m_s,velocity_y_m_s',
    'velocity_east_m_s,velocity_up_m_s',
    'velocity_east,velocity_north',
    'wind_velocity_east_m_s,wind_velocity_north_m_s',
  ])('are not taken from %s', async (names) => {
    expect(await read(`time,p,${names}\n0,1,2,3\n`)).toMatchObject({ pressure: [1], velocityEast: [] });
  });
});
