data_tests:
  - name: stable_populations_are_coherent
    description: >
      Sáez's checks: Lotka's sum is the radix, R is recovered from r, the structures add up to 1, and
      repeated populations have the same R.
  - name: stable_death_rates_agree
    description: >
      Sáez's check that b - r and the deaths summed over ages agree within 0.02 percentage points. It only
      warns, because the gap comes from his five-year groups and widens on grids that go beyond his.
