import org.orekit.ssa.collision.shorttermencounter.probability.twod.Laas2015;

/** Orekit's disc integral over many encounters, with no call across the language border. */
public final class Laas {
    private static final Laas2015 METHOD = new Laas2015();

    /** Each row is the miss on both principal axes, their sigmas, and the radius. */
    public static void computeAll(double[][] rows, double[] probabilities, int repeats) {
        for (int repeat = 0; repeat < repeats; repeat++) {
            for (int i = 0; i < rows.length; i++) {
                double[] r = rows[i];
                probabilities[i] = METHOD.compute(r[0], r[1], r[2], r[3], r[4]).getValue();
            }
        }
    }
}
