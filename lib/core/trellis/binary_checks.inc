/* Made by gr_dsc design --table trellises --seed 0. Part of the air format. */
{1, 3, {013, 017}}, /* an efficiency of 0.830 at a crossover of 0.1 */
{1, 4, {023, 035}}, /* an efficiency of 0.744 at a crossover of 0.03 */
{1, 5, {067, 043}}, /* an efficiency of 0.693 at a crossover of 0.008 */
