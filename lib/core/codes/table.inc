/* A line for each code that has a dsc_code_maker. Add new ones at the end: the two-way link numbers
 * its schemes in this order. */
DSC_CODE("uncoded", dsc_uncoded_maker)
