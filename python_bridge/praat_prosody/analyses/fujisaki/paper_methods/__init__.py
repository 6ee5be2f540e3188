"""The extraction methods of Hirose et al. and of Mixdorff & Fujisaki, as published."""
