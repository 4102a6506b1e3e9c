// Tables of points and of airfoils, as people save them.

import { flowPast } from "layerpot";
import { readAirfoil, readPoints } from "layerpot/formats";
import { describe, expect, test } from "vitest";
import { areasOf, cornersOf } from "../support/drawings.js";

describe("readPoints", () => {
  test.each([
    "0,1.5\n-2.25,1000\n3,4",
    "x, y\n0, 1.5\n-2.25, 1e3\n3, 4\n",
    "Run 3\n\n  0   1.5\n\n-2.25\t1.0D+03\n+3. 4 # last\n\n3 points in all",
    "sep=;\nPlatte 7;;\nx;y;\n0;1,5;\n;;\n-2,25;1000;\n3;4;\nSumme geprüft",
    "0;1,5\n-2,25;1.000,0\n3;4",
    "0 1,5\n\u22122,25 1000\n3 4",
    '"0","1,5"\n"-2,25","1000"\n"3","4"',
    '0,1.5\n-2.25,"1,000.0"\n3,4\nTotal,0.75,1005.5',
    ",,\n,0,1.5\n,-2.25,1000\n,3,4",
    "3\n0|1.5\n-2.25|1000\n3|4",
    ",x,y\n0,0,1.5\n1,-2.25,1000\n2,3,4",
    "# id x y\n1 0 1.5\n2 -2.25 1000\n% a comment\n3 3 4",
    "name,Y (mm),X (mm),note\n-,mm,mm,\nA,1.5,0,first\nB,1000,-2.25,\nC,4,3,last",
    "x (mm)  y (mm)\n0 1.5\n-2.25 1000\n3 4",
    ...[
      "id,lon,lat",
      "gid,stop_lon,stop_lat",
      "Point,Easting,Northing",
      "OID,POINT_X,POINT_Y",
      "fid,xcoord,ycoord",
      ",lon,lat",
      ",0,1",
      "Pkt,E,N",
      "id,r,s",
      '"","V1","V2"',
    ].map((heading) => `${heading}\n1,0,1.5\n2,-2.25,1000\n7,3,4`),
    "latitude,longitude\n1.5,0\n1000,-2.25\n4,3",
    "y against x\n0,1.5\n-2.25,1000\n3,4",
    '"x" "y"\n"1" 0 1.5\n"5" -2.25 1000\n"3" 3 4',
    '"V 1" "V 2"\n"a b" 0 1.5\n"c" -2.25 1000\n"d" 3 4',
    "x\ty\n1\t0\t1.5\n2\t-2.25\t1000\n3\t3\t4",
    "id x (mm) y (mm)\n1 0 1.5\n2 -2.25 1000\n3 3 4",
    'X,Y,fid,name\n0,1.5,"1",\n-2.25,1000,"2",b\n3,4,"3",c',
    "X,Y,vertex_index,vertex_part,distance,angle\n0,1.5,0,0,0,45\n-2.25,1000,1,0,2.1,33\n3,4,2,0,3.6,20",
    "x,y,force_x,force_y,force_z\n0,1.5,1,1,1\n-2.25,1000,1,1,1\n3,4,1,1,1",
    "##### Plate #####\n0;1.5\n########\n#9;9\n-2.25;1000\n3;4",
  ])("%j", (text) =>
    expect(readPoints(text)).toEqual([
      [0, 1.5],
      [-2.25, 1000],
      [3, 4],
    ]),
  );

  test.each([
    "x,y,z\n1,5,7\n2,5,8\n3,6,9",
    "id,lat,lon,elevation\n1,5,1,7\n2,5,2,8\n3,6,3,9",
    "Point,E,N,Height\n1,1,5,7\n2,2,5,8\n3,3,6,9",
    "fid,POINT_X,POINT_Y,POINT_Z,area\n1,1,5,7,0\n2,2,5,8,0\n3,3,6,9,0",
    "1.0 5 7\n2.0 5 8\n3.0 6 9",
  ])("three columns: %j", (text) => expect(readPoints(text).join(" ")).toBe("1,5,7 2,5,8 3,6,9"));

  test("0,1 is a point among whole numbers", () => expect(readPoints("0,1\n2,0.5").join(" ")).toBe("0,1 2,0.5"));

  test.each([
    ["1,2\n3,abc\n5,6", /line 2: "abc" is not a number/],
    ["x,y\nabout 1,2\n3,4", /line 2: "about 1" is not/],
    ["1.O 2\n3 4", /line 1: "1.O" is not/],
    ["1,2\n3,4\n5,NaN", /line 3: "NaN" is not/],
    ["1 2\n3 4\n5 abc", /line 3: "abc" is not/],
    ["1,2\n3,4\n5", /line 3: "5" stands alone/],
    ["1,2\nsecond part\n5,6", /line 2: "second part" is not/],
    ["1,2,3\n4,,6\n7,8,9", /line 2: a value is missing/],
    ["id,x,y,z\n1,2,3,\n2,3,4,", /line 2: a value is missing/],
    ["1 2\n3 4 5\n6 7", /line 2: there are 3 numbers/],
    ["1,5,2,5\n3,5,4,5", /line 1: there are 4 columns.*semicolons/],
    ["1,234\t5\n6\t7", /line 1: "1,234" is ambiguous/],
    ["5;6\n1.234;7", /line 2: "1.234" is ambiguous/],
    ["1,5;2\n3.5;4", /line 2: .* differ in their decimal mark/],
    ["5\n1 2\n3 4", /line 1: 5 stands alone, and is not the count/],
    ["1 0 0\n2 2.5 0\n3 2.5 1", /line 1: column 1 counts up by one/],
    ["Pkt,a,b\n11,0,0\n12,2.5,0\n13,2.5,1", /line 2: column 1 counts up by one/],
    ["x,y,Pkt\n0,0,1\n2.5,0,2\n2.5,1,3", /line 1: column 3 counts up by one/],
    ["x,y\n5,0,0\n2,2.5,0", /line 1: the heading names 2 columns, and the rows have 3/],
    ["start_x,start_y,end_x,end_y\n0,0,1,1", /line 1: both "start x" and "end x" may be x/],
    ["0,1\n0.0,0.0\n2.5,0.0", /line 1: 0,1 may be a point, or the heading/],
    ["0;0\n#####;1\n2;0", /line 2: "#####" is a sheet's mark/],
    ["0 0\n2 0\n##### #####", /line 3: "#####" is a sheet's mark/],
    ["x;y\n#NV;1\n0;0\n2;0", /line 2: "#NV" is a sheet's mark/],
    ["id,lon\n1,10\n2,12", /line 2: beside the row numbers there is only "lon"/],
    ["1 1e999", /line 1: .* larger than 1e100/],
    ["x,y", /line 1: neither "x,y" nor any other line/],
  ])("refuses %j", (text, cause) => expect(() => readPoints(text)).toThrow(cause));
});

describe("readAirfoil", () => {
  const XS = [1, 0.95, 0.8, 0.6, 0.4, 0.2, 0.1, 0.025, 0];
  const side = (sign, base) =>
    XS.map((x) => [x, Number((sign * (0.15 * Math.sqrt(x) * (1 - x) + base * x)).toFixed(5)) + 0]);
  const lines = (points, gap = " ") => points.map((point) => point.join(gap)).join("\n");

  describe.each([0, 0.002])("with a base of half-width %f", (base) => {
    const [upper, lower] = [side(1, base), side(-1, base)];
    const selig = [...upper, ...lower.toReversed().slice(1)];
    const sides = `${lines(upper.toReversed())}\n\n${lines(lower.toReversed())}`;
    const samples = (outline) => [1, 2, 3, 4, 5, 6].map((t) => outline.point(t));

    test("it passes through every point, with corners only at the tail", () => {
      const outline = readAirfoil(lines(selig));
      expect(cornersOf(outline)).toEqual(
        base
          ? [
              [1, base],
              [1, -base],
            ]
          : [[1, 0]],
      );
      for (const point of selig) expect(outline.closest(point).distance).toBeLessThan(1e-14);
    });

    test.each([
      ["titles and notes", `NACA 0012\n12 percent, 2 sides\n${lines(selig, "\t")}\n\nFrom report 460, page 7`],
      ["a note with a number", `${lines(selig)}\nThickness 11.5`],
      ["a number for a name", `4412\n${lines(selig)}`],
      ["Lednicer's format", `NAME\n 9.  9.\n\n${sides}`],
      ["sides without counts", sides],
      ["the bounds of a grid", `NAME\n-2.0 3.0 -2.5 3.5\n${lines(selig)}`],
      ["decimal commas", lines(selig, ";").replaceAll(".", ",")],
      ["a closing mark", `${lines(selig)}\n9999.9 9999.9`],
      ["fixed widths", selig.map(([x, y]) => x.toFixed(5) + y.toFixed(5).padStart(8)).join("\n")],
      [
        "Airfoil Tools' blocks",
        `Name,A\nChord(mm),1\nPitch(deg),0\n\nAirfoil surface,\nX(mm),Y(mm)\n${lines(selig, ",")}\n,\nCamber line,\nX(mm),Y(mm)\n0,0\n1,0\n,\nChord line,\nX(mm),Y(mm)\n0,0\n1,0`,
      ],
      ["a closed base", lines([...selig, selig[0]])],
      ["a base from its middle", lines([[1, 0], ...selig, [1, 0]])],
      ["no closing point", lines(base ? selig : selig.slice(0, -1))],
      ["dots and parentheses", `NAME\n1.0 ......\n1.0 (${base})\n${lines(selig.slice(1))}\n1.0 0.0`],
    ])("%s", (_, text) => expect(samples(readAirfoil(text))).toEqual(samples(readAirfoil(lines(selig)))));

    test.each([
      [/line 2: the sides should have 9 and 8 points, but 18/, `NAME\n9. 8.\n${sides}`],
      [/line 11: by the counts of line 2/, `NAME\n8. 10.\n${sides}`],
      [/line 13: .* cut short/, lines(selig.slice(0, 13))],
      [/line 1: "TE" is not a number/, lines(selig).replace("\n", " TE\n")],
      [/line 18: another element/, `${lines(selig)}\n999.0 999.0\n${lines(selig)}`],
      [/line \d+: the outline crosses/, lines(selig.with(3, [0.6, -0.2]))],
      [/too few points/, lines(selig.slice(0, 3))],
    ])("refuses %s", (cause, text) => expect(() => readAirfoil(text)).toThrow(cause));
  });

  test("a thin tail whose splines would cross gets straight last steps", () => {
    const outline = readAirfoil("1 0\n.9 .0001\n.8 .02\n.3 .06\n.05 .03\n0 0\n.05 -.03\n.3 -.06\n.8 -.02\n.9 -.0001");
    expect(cornersOf(outline)).toEqual([
      [1, 0],
      [0.9, 0.0001],
      [0.9, -0.0001],
    ]);
  });

  const mirrored = (upper) =>
    lines([
      ...upper,
      ...upper
        .toReversed()
        .slice(1)
        .map(([x, y]) => [x, -y]),
    ]);
  const sampled = (count, height, digits = 5) =>
    Array.from({ length: count + 1 }, (_, j) => 1 - j / count).map((x) =>
      [x, height(x)].map((own) => Number(own.toFixed(digits))),
    );
  const wedge = (x) => 0.1 * Math.min(x, 1 - x);

  test.each([
    ["a double wedge", sampled(2, wedge), 4, 0.05],
    ["a thick one", sampled(2, (x) => 4 * wedge(x)), 4, 0.2],
    ["one with points on its faces", sampled(40, wedge), 4, 0.05],
    ["a hexagon", sampled(3, (x) => Math.min(wedge(x), 0.03), 9), 6, 0.04],
    ["one with points on its faces", sampled(10, (x) => Math.min(wedge(x), 0.03)), 6, 0.042],
    ["a single wedge", sampled(4, (x) => 0.05 * x), 3, 0.05],
    ["a biconvex section", sampled(20, (x) => 0.2 * x * (1 - x)), 2, 0.2 / 3],
    ["curved faces with a ridge", sampled(40, (x) => wedge(x) + 0.1 * x * (1 - x), 7), 4, 0.05 + 0.1 / 3],
  ])("%s keeps its corners and its area", (_, upper, edges, area) => {
    const outer = readAirfoil(mirrored(upper));
    expect(outer.edges).toHaveLength(edges);
    expect(areasOf({ regions: [{ outer, holes: [] }] })[0][0]).toBeCloseTo(area, 5);
  });

  test("rounding makes no corners", () => {
    const upper = sampled(100, (x) => 0.15 * Math.sqrt(x) * (1 - x) + 0.002 * x, 3);
    expect(readAirfoil(mirrored(upper)).edges).toHaveLength(2);
  });

  test("seven points with a blunt nose are round, unless they are a bevelled plate", () => {
    const round = readAirfoil("1 0\n.5 .06\n.1 .04\n0 0\n.1 -.04\n.5 -.06\n1 0");
    expect(cornersOf(round).filter(([x]) => x < 0.5)).toEqual([]);
    expect(readAirfoil("1 0\n.9 .04\n.1 .04\n0 0\n.1 -.04\n.9 -.04\n1 0").edges).toHaveLength(6);
  });

  test("a table of Joukowski's airfoil has its circulation, 4πR sin α", () => {
    const points = Array.from({ length: 121 }, (_, j) => {
      const [x, y] = [1.1 * Math.cos((Math.PI * j) / 60) - 0.1, 1.1 * Math.sin((Math.PI * j) / 60)];
      return [x + x / (x * x + y * y), y - y / (x * x + y * y)].map((own) => own.toFixed(7));
    });
    const velocity = [Math.cos(0.05), Math.sin(0.05)];
    const flow = flowPast(readAirfoil(lines(points)), { velocity, circulation: "kutta", tolerance: 1e-6 });
    expect(-flow.circulation()).toBeCloseTo(4 * Math.PI * 1.1 * Math.sin(0.05), 3);
  });
});

test.each([
  "id,lat_dd,long_dd",
  "uid,GPSLatitude,GPSLongitude",
  "id,LatDD,LonDD",
  "id,lat1,lon1",
  "Point ID  Lat  Lon",
])("under the heading %s, longitude is x", (heading) => {
  const rows = ["7,50.25,10.5", "14,51.75,11.5", "21,50.5,12.25"].map((row) =>
    heading.includes(",") ? row : row.replaceAll(",", "  "),
  );
  expect(readPoints([heading, ...rows].join("\n"))[0]).toEqual([10.5, 50.25]);
});
