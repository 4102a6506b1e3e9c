// Links as they were stored. They are never rewritten: a change to the page must keep them opening.

/** Made by the playground of version 0.1.0. Its second point was dragged out of the picture. */
export const RELEASED_TOUR =
  "#outline=custom&data=waves&method=order3&show=error&points=1.7_0_2.985_1.492_0_0.9_-1.202_0.636_-1.7_0_-1.202_-0.636_0_-0.9_1.202_-0.636&hole=0_0&view=0.6763936752693382_1.008499086645679_0.0004&mark=2.5";
export const RELEASED_SPACE = "#tab=space&surface=ellipsoid&axis=z&slice=-0.4";

/** A wall of two layers, held at 0 on the left and cooled on the right. */
export const WALL =
  "#v=2&tab=own&frame=1_0.5_3&problem=lU9BasNADPyLztuwtm_-inFha8uJ6K5kFLlQQv5ebRzSQmmgF4FmRqOZC7wTz9DDKoZslDIEmKUkYgeJDZVEHUt8zAh9DFDQXNUPL92hC_HQjQEmybKpHxw1zeQ-fnA-pRXPrrvAIlqclM0yMTq3ijtXboghjmFo77PxGX3eLJVRq8aB0Ib9Dc9kJLzb3pMzbiUx19zJkgMRruHBqrx5lQfXvra-TILLQtMtqWM_9c_dZlKaThlrwW9-rIonJZtfJZv_lvzjsX9BLWRGH2Sfe5fx-gU";

/** A disc of radius 4 from an SVG, round a floating conductor of radius 1. */
export const RING =
  "#v=2&tab=own&problem=dY9BcoMwDEWvktHaBVqaDUO5SMjCNQY0NTZjTCDDcKCeoxfrBzLtKitJ319P3wt9sa0oo94FbQNLQ4Iq10m2ENkG7dl5aNI2RlOWCOp0gCu7vKRRKpIovQpSzrjRY-EmzajhHlrZ6wGmhWrnO7zUjHVBXjfsgAbHs232RjlbcYB8LDwCVexZtUaHLZAMElJC63UVf0jFXu1QheQa5y9ncUYaLysewXp9hq7NOP9T042KtT1htpCVHSr9fEfDrYFtuyYDlGP8vIftZ5RjPM2dscNHSW0IfRbH0zRFUxo538RvSZLEsJRU5EfQk5rhPJd0UvdH41HfS4qLfLMWtK6_";
