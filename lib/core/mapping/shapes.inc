/* Made by gr_dsc design --table shapes. Part of the air format. Above each dsc_shape is its share
 * of Shannon's capacity under BICM, at the SNR that it is made for, and the uniform one's. */
/* shaped-16QAM at 5.5 dB: 0.959, against 0.941 */
{{408, 239, 239, 408, 1088, 460, 459, 1088}},
/* shaped-64QAM at 11.5 dB: 0.970, against 0.926 */
{{290, 141, 288, 161, 141, 290, 161, 288, 654, 178, 584, 341, 178, 656, 341, 585, 1414, 279, 1199, 801, 279, 1414, 805, 1199, 975, 207, 839, 544, 208, 975, 546, 839}},
/* shaped-256QAM at 18 dB: 0.964, against 0.931 */
{{82, 110, 270, 329, 490, 618, 812, 1065}},
/* shaped-1024QAM at 24.5 dB: 0.972, against 0.941 */
{{47, 54, 147, 158, 247, 270, 354, 398, 478, 545, 628, 715, 814, 927, 1058, 1213}},
