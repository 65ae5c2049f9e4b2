using AutoBalance.Core;
using AutoBalance.Reserving.Futures;
using AutoBalance.Sampling;

namespace AutoBalance.Reserving;

/// <summary>
/// Draws a question's sums. With estimation error, a sample's mean is not quite the model's reserve, so scaling by
/// booked / model's reserve would miss the booked amount. Each booked part is therefore also centred: multiplied by the
/// model's reserve over the sample's mean.
/// </summary>
internal static class QuestionSample
{
    /// <param name="question">The question.</param>
    /// <param name="sums">Its total, then its arrays, and then any further sums.</param>
    /// <param name="source">What draws them.</param>
    /// <param name="draws">What to draw.</param>
    /// <param name="booked">The booked reserves.</param>
    /// <returns>The sums, with the source's warnings of them before any centring; and how each was booked.</returns>
    public static (DrawnSums Sums, IReadOnlyList<BookedFactor> Booked) Draw(
        Question question, CellGroup[] sums, FutureSource source, Draws draws, Bookings booked)
    {
        if (booked.Factors.Count > 0 && source.HasEstimationError)
            return Centred(question, sums[(1 + question.Arrays.Length)..], source, draws, booked);

        var drawn = source.Sample([.. sums.Select(sum => new CellSum(sum.Cells, question.Weights))], draws);
        var diagnosis = Diagnose(question, source, drawn.Sample);
        return (drawn with { Warnings = [.. drawn.Warnings, .. diagnosis] }, booked.Factors);
    }

    /// <summary>A source's warnings of a question's samples: the total's is at 0, and the arrays' follow.</summary>
    public static IEnumerable<Message> Diagnose(Question question, FutureSource source, Func<int, Sample> sample)
    {
        SampledSum Of(CellGroup sum, int position) => new(sum.Name, sum.Cells, question.Weights, sample(position));
        var arrays = question.Arrays.Select((array, n) => Of(array, n + 1));
        return source.Diagnose(Of(question.Total, 0), [.. arrays], question.YearEnd);
    }

    /// <summary>
    /// Centring factors are known only after a run. So the first run draws each booked part and each array's unbooked
    /// rest separately, and the arrays and the total are then added up from those with the factors. A further sum, such
    /// as a calendar period's, cuts across the parts. It takes a second run with the same seed and centred weights.
    /// </summary>
    private static (DrawnSums, IReadOnlyList<BookedFactor>) Centred(
        Question question, CellGroup[] further, FutureSource source, Draws draws, Bookings booked)
    {
        var (sets, layout) = (booked.Sets, question.Model.Layout);
        var isBooked = sets.SelectMany(cells => cells).ToHashSet();
        int[][] parts =
            [.. sets, .. question.Arrays.Select(array => Array.FindAll(array.Cells, cell => !isBooked.Contains(cell)))];
        var first = source.Sample(
            [
                .. parts.Select(part => new CellSum(part, question.Weights)),
                .. sets.Select(set => new CellSum(set, booked.Earned)),
            ],
            draws.Between(0, further.Length > 0 ? 0.5 : 1));

        double[][] TotalAndArrays(Func<int, double> factor)
        {
            double[][] sums = [.. Enumerable.Range(0, 1 + question.Arrays.Length).Select(_ => Zeros())];
            foreach (var (k, part) in parts.Index().Where(part => part.Item.Length > 0))
            {
                VectorLoop.AddMultiple(sums[0], factor(k), first.Values[k]);
                VectorLoop.AddMultiple(sums[1 + layout.ArrayOf(part[0])], factor(k), first.Values[k]);
            }

            return sums;
        }

        double[] Zeros() => new double[first.Numbers.Length];
        var uncentred = first with { Values = TotalAndArrays(_ => 1) };
        var (factors, ofCentring) = booked.Centre(k => first.Sample(parts.Length + k).Mean.Value, question.YearEnd);
        Message[] warnings = [.. first.Warnings, .. Diagnose(question, source, uncentred.Sample), .. ofCentring];
        var values = TotalAndArrays(k => k < factors.Length ? factors[k].Centring : 1);
        if (further.Length > 0)
        {
            var centring = BookingModule.scales(question.Model, sets, factors.Select(each => each.Centring));
            double[] weights = [.. question.Weights.Zip(centring, (weight, factor) => weight * factor)];
            CellSum[] sums = [.. further.Select(sum => new CellSum(sum.Cells, weights))];
            values = [.. values, .. source.Sample(sums, draws.Between(0.5, 1)).Values];
        }

        return (first with { Values = values, Warnings = warnings }, factors);
    }
}
