// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

namespace gr::wlan {

//! The straight line through weighted points, by least squares. It is flat until they
//! differ in x.
class line_fit
{
public:
    void add(double x, double y, double weight = 1)
    {
        d_origin = d_weight > 0 ? d_origin : x;
        x -= d_origin;
        d_weight += weight;
        d_x += weight * x;
        d_y += weight * y;
        d_xx += weight * x * x;
        d_xy += weight * x * y;
    }

    double weight() const { return d_weight; }
    //! Of x.
    double variance() const { return mean(d_xx) - mean(d_x) * mean(d_x); }
    double slope() const
    {
        return variance() > 0 ? (mean(d_xy) - mean(d_x) * mean(d_y)) / variance() : 0;
    }
    double at(double x) const { return mean(d_y) + slope() * (x - d_origin - mean(d_x)); }

private:
    double mean(double sum) const { return d_weight > 0 ? sum / d_weight : 0; }

    double d_origin = 0;
    double d_weight = 0, d_x = 0, d_y = 0, d_xx = 0, d_xy = 0;
};

} // namespace gr::wlan
