import { scatter, sphereFunction, type ScatterOptions } from "layerpot/sphere";
import { chartPanel, legend } from "../../examples/support/chart.js";
import { fittedOrder, logSpaced, save } from "./charts.js";

const APPROXIMATIONS: Record<string, Omit<ScatterOptions, "g">> = {
  "Fokker–Planck": { method: "fokker-planck" },
  "order 2": { method: "asymptotic", order: 2 },
  "order 3": { method: "asymptotic", order: 3 },
};

export function drawScattering(): void {
  const psi = sphereFunction((theta, phi) => Math.exp(Math.cos(theta) + Math.sin(theta) * Math.cos(phi)));
  const directions = Array.from({ length: 200 }, (_, j) => [Math.acos(1 - (j + 0.5) / 100), 2.4 * j]).flat();
  const steps = logSpaced(1e-4, 0.5, 25);
  const names = Object.keys(APPROXIMATIONS);
  const samples = names.flatMap((name) => {
    const errors = steps.map((epsilon) => {
      const [exact, approximate] = [{}, APPROXIMATIONS[name]].map((options) =>
        scatter(psi, { g: 1 - epsilon, ...options }).evaluate(directions),
      );
      return Math.max(...exact.map((value, i) => Math.abs(value - approximate[i])));
    });
    const small = steps.filter((epsilon) => epsilon < 1e-2);
    console.log(`Scattering: order of ${name}: ${fittedOrder(small, errors).toFixed(2)}`);
    return errors.map((y, i) => ({ name, x: steps[i], y }));
  });
  const axes = { x: { label: "ε = 1 − g", log: true }, y: { label: "largest error in Lψ", log: true } };
  save("scattering", [[chartPanel({ title: "ψ = exp(x + z)", names, samples, ...axes }), legend(names)]]);
}
