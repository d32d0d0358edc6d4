# Draws what paper_figures has written into the present folder.
set terminal svg size 860,380 font "sans,12" background "white"
set grid linecolor "#dddddd"
set key below
set linetype 1 linecolor "#0072b2" linewidth 2
set linetype 2 linecolor "#d55e00" linewidth 2
set linetype 3 linecolor "#009e73" linewidth 2
set linetype 4 linecolor "#cc79a7" linewidth 2
set linetype 5 linecolor "#e69f00" linewidth 2
array names[5] = ["generalized", "classical", "generalized, extrapolated", "classical, extrapolated", "composition"]

set output "stone.svg"
set autoscale xfix
set xlabel "t"
plot "stone.dat" index 0 using 1:2 with lines title "position", \
     "" index 0 using 1:3 with lines title "velocity", \
     "" index 2 using 1:2 with points pointtype 6 linecolor "black" title "kinks"

set output "diode.svg"
set multiplot layout 1,2
set xlabel "t (ns)"
set ylabel "current (mA)"
plot "diode.dat" index 0 using ($1*1e9):($4*1e3) with lines notitle
set ylabel "charge (pC)"
plot "diode.dat" index 0 using ($1*1e9):($3*1e12) with lines notitle
unset multiplot

set output "continuous_output.svg"
set multiplot layout 1,2
set xlabel "t"
set xrange [2:7]
set xtics 2.0/3 format "%.1f"
set ylabel "velocity"
plot for [i=1:2] "continuous_output.dat" index i-1 using 1:2 with lines title names[i], \
     "" index 0 using 1:4 with lines linecolor "black" linewidth 1 dashtype 2 title "exact"
set ylabel "its derivative"
plot for [i=1:2] "continuous_output.dat" index i-1 using 1:3 with lines title names[i]
unset multiplot
set autoscale
set xtics autofreq format "%g"

set output "energy.svg"
set multiplot layout 1,2
set logscale xy
set xlabel "step size"
set ylabel "energy variation"
set format y "%.0e"
plot for [i=1:2] "stone_convergence.dat" index i-1 using 1:3 with lines title names[i]
unset logscale
set xlabel "t"
set ylabel "energy drift at h = 0.1"
set format y "%g"
plot for [i=1:2] "energy.dat" index i-1 with lines title names[i]
unset multiplot

set output "stone_convergence.svg"
set logscale xy
set xlabel "step size"
set ylabel "largest error"
set key outside right center vertical maxcols 1
set format y "%.0e"
plot for [i=1:5] "stone_convergence.dat" index i-1 using 1:2 with lines title names[i], \
     3*x**2 linecolor "gray" linewidth 1 dashtype 2 title "order 2", \
     0.002*x**3 linecolor "gray" linewidth 1 dashtype 3 title "order 3"

set output "diode_convergence.svg"
set xlabel "steps"
set ylabel "largest relative error of the charge"
plot for [i=1:4] "diode_convergence.dat" index 2*i-2 with lines linetype i title names[i], \
     for [i=1:4] "" index 2*i-1 with lines linetype i dashtype 2 title "adaptive ".names[i]
