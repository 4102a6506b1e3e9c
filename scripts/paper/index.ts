// Computes and draws the numerical figures of Carvalho, Khatri and Kim (2020) into docs/figures/.

import { drawCurve, drawOverview } from "./curves.js";
import { drawMushroom } from "./mushroom.js";
import { drawScattering } from "./scattering.js";

drawOverview();
drawCurve("kite");
drawCurve("star");
drawScattering();
drawMushroom();
