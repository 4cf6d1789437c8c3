{{ config(materialized='popduck_table') }}

with populations as (
    select
        *,
        -- Sáez compares growth rates as he prints them, in hundredths of a percentage point.
        round(growth_rate * 10000) as printed_rate,
        if(series = '1', 99, ascii(series)) as series_order
    from {{ ref('popduck', 'network_populations') }}
    where is_within_limits
),

-- He sets A, B and C against each other, and then series 1 against all three.
repeats as (
    select
        later.population_id,
        earlier.population_id as repeat_of,
        if(later.printed_rate = earlier.printed_rate, 'repeat', 'near') as repeat_kind
    from populations as later
    inner join populations as earlier
        on later.family = earlier.family
            and later.life_expectancy = earlier.life_expectancy
            and later.series_order > earlier.series_order
            and abs(later.printed_rate - earlier.printed_rate) <= 2
    qualify row_number() over (
            partition by later.population_id
            order by
                later.printed_rate != earlier.printed_rate,
                abs(later.growth_rate - earlier.growth_rate),
                earlier.population_id
        ) = 1
)

select
    populations.population_id,
    populations.family,
    populations.series,
    populations.life_expectancy,
    populations.growth_rate,
    populations.birth_rate,
    populations.birth_rate - populations.growth_rate as death_rate,
    populations.gross_reproduction,
    populations.net_reproduction,
    populations.mean_age as fertility_mean_age,
    populations.fertility_model,
    5 * list_sum(populations.fertility) as total_fertility,
    populations.gross_by_mean_age[list_position(populations.mean_ages, 27)] as gross_reproduction_27,
    populations.gross_by_mean_age[list_position(populations.mean_ages, 29)] as gross_reproduction_29,
    populations.gross_by_mean_age[list_position(populations.mean_ages, 31)] as gross_reproduction_31,
    levels.male_life_expectancy,
    levels.female_life_expectancy,
    levels.infant_mortality,
    levels.is_extrapolated,
    populations.summed_death_rate,
    repeats.repeat_kind,
    repeats.repeat_of
from populations
inner join {{ ref('popduck', 'stable_levels') }} as levels using (family, life_expectancy)
left join repeats on populations.population_id = repeats.population_id
order by populations.population_id
