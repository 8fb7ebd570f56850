/* Made by gr_dsc design --table trellises --seed 0. Part of the air format. */
{1, 3, {013, 015}}, /* an efficiency of 0.836 at a crossover of 0.1 */
{1, 4, {023, 031}}, /* an efficiency of 0.737 at a crossover of 0.03 */
{1, 5, {067, 055}}, /* an efficiency of 0.687 at a crossover of 0.008 */
