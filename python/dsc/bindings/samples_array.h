// SPDX-License-Identifier: GPL-3.0-or-later
/* NumPy arrays of samples, and what the bindings that take them share. */
#ifndef DSC_BINDINGS_SAMPLES_ARRAY_H
#define DSC_BINDINGS_SAMPLES_ARRAY_H

#include "bindings.h"

#include "phy/figures.h"

#include <pybind11/numpy.h>

using sample_array = py::array_t<gr_complex, py::array::c_style | py::array::forcecast>;

inline const dsc_complex *items_of(const sample_array &samples)
{
    return reinterpret_cast<const dsc_complex *>(samples.data());
}

inline sample_array copy_of(const dsc_complex *samples, size_t count)
{
    return sample_array(static_cast<py::ssize_t>(count),
                        reinterpret_cast<const gr_complex *>(samples));
}

inline py::dict as_dict(const dsc_path_figures &at)
{
    return py::dict("bursts"_a = at.bursts, "snr_db"_a = at.snr_db,
                    "carrier_offset"_a = at.carrier_offset, "clock_ppm"_a = at.clock_ppm,
                    "echoes"_a = at.echoes, "interfered"_a = at.interfered,
                    "mirrored"_a = at.mirrored, "with_tones"_a = at.with_tones,
                    "power"_a = at.power, "clipped"_a = at.clipped);
}

#endif
